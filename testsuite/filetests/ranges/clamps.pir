; passes: ranges
; check-not: umin
; check-not: smax
fn %tested(%i: u32) -> u32 {
  %outside = uge %i, 8u
  if %outside { return 0u } else { exit }
  %clamped = umin %i, 7u
  return %clamped                 ; check: return %i
}

fn %falling() -> i32 {
  %r: i32 = loop<out> (%j: i32 = 900i, %sum: i32 = 0i) {
    %clamped = smax %j, -2i
    %total = iadd %sum, %clamped  ; check: iadd %_, %j
    %more = sgt %j, 0i
    if %more { exit } else { exit<out> %total }
    continue %total
  } continuing (%kept: i32) {
    %next = isub %j, 3i
    next %next, %kept
  }
  return %r
}
