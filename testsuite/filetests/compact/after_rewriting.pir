; The passes after it see the new ids, and no loop shape from before it.
; passes: ranges,dce,compact,unroll,repeat(fold,simplify-flow,dce)
; check-not: loop
; check: return 4u
fn %f(%n: u32) -> u32 {
  %r: u32 = loop<out> (%i: u32 = 0u) {
    %done = uge %i, 4u
    if %done { exit<out> %i } else { exit }
    %dead = imul %i, %n
    continue
  } continuing {
    %j = iadd %i, 1u
    next %j
  }
  return %r
}
