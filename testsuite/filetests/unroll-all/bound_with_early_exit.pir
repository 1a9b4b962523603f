; The loop may end sooner, by a test that is not known. The counter goes into each copy as a constant.
; passes: unroll-all
; check-not: loop
; check: ieq 0u, %n
; check: ieq 1u, %n
fn %f(%n: u32) -> u32 {
  %r: u32 = loop<out> (%i: u32 = 0u) {
    %done = uge %i, 2u
    if %done { exit<out> %i } else { exit }
    %found = ieq %i, %n
    if %found { exit<out> 9u } else { exit }
    continue
  } continuing {
    %j = iadd %i, 1u
    next %j
  }
  return %r
}
