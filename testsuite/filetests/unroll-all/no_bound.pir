; passes: unroll-all
; unchanged
fn %f(%n: u32) -> u32 {
  %r: u32 = loop<out> (%i: u32 = 0u) {
    %done = uge %i, %n
    if %done { exit<out> %i } else { exit }
    continue
  } continuing {
    %j = iadd %i, 1u
    next %j
  }
  return %r
}
