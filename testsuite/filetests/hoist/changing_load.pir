; A load of memory that the shader can write is not invariant, though its pointer is.
; passes: hoist
; unchanged
%g: ptr<Private, u32> = global
fn %f(%n: u32) -> u32 {
  %r: u32 = loop<out> (%i: u32 = 0u) {
    %done = uge %i, %n
    if %done { exit<out> %i } else { exit }
    %old = load %g
    %new = iadd %old, %i
    store %g, %new
    continue
  } continuing {
    %j = iadd %i, 1u
    next %j
  }
  return %r
}
