; passes: unroll,fold
; check-not: loop
; check: store %g, 0u
; check: store %g, 1u
; check-not: store %g, 2u
%g: ptr<Private, u32> = global
fn %f(%n: u32) -> u32 {
  %r: u32 = loop<out> (%i: u32 = 0u) {
    %done = uge %i, 2u
    if %done { exit<out> %i } else { exit }
    store %g, %i
    continue
  } continuing {
    %j = iadd %i, 1u
    next %j
  }
  return %r
}
