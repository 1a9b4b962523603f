; passes: unroll<max=3>
; unchanged
fn %f() -> u32 {
  %r: u32 = loop<out> (%i: u32 = 0u) {
    %done = uge %i, 4u
    if %done { exit<out> %i } else { exit }
    continue
  } continuing {
    %n = iadd %i, 1u
    next %n
  }
  return %r
}
