; Only the counter's share of the index is left in the loop, and nothing there multiplies a value that varies.
; passes: regroup-work,hoist
; check: imul %y, 7u
; check: loop
; check: imul %i, 7u
entry GLCompute %f "main" %id
mode %f LocalSize 64, 1, 1
%id: ptr<Input, u32> = global @BuiltIn(LocalInvocationIndex)
%result: ptr<Workgroup, u32> = global
fn %f() {
  %y = load %id
  %r: u32 = loop<out> (%i: u32 = 0u, %s: u32 = 0u) {
    %done = uge %i, 100u
    if %done { exit<out> %s } else { exit }
    continue
  } continuing {
    %row = iadd %y, %i
    %index = imul %row, 7u
    %s2 = bit_xor %s, %index
    %i2 = iadd %i, 1u
    next %i2, %s2
  }
  store %result, %r
  return
}
