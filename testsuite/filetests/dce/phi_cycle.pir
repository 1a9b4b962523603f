; A parameter that only feeds its own next value is dead, though each of the two has a use.
; passes: dce
; check-not: %idle
; check-not: imul
fn %f(%n: u32) -> u32 {
  %r: u32 = loop<out> (%i: u32 = 0u, %idle: u32 = 1u) {
    %done = uge %i, %n
    if %done { exit<out> %i } else { exit }
    continue
  } continuing {
    %j = iadd %i, 1u                ; check: iadd %i, 1u
    %twice = imul %idle, 2u
    next %j, %twice
  }
  return %r
}
