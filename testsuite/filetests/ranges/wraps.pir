; `%i <= %n` holds for ever if `%n` is the largest number, so `%i` can wrap around to a negative one.
; passes: ranges
; unchanged
fn %f(%n: i32) -> i32 {
  %r: i32 = loop<out> (%i: i32 = 0i, %sum: i32 = 0i) {
    %more = sle %i, %n
    if %more { exit } else { exit<out> %sum }
    continue
  } continuing {
    %clamped = smax %i, 0i
    %total = iadd %sum, %clamped
    %next = iadd %i, 1i
    next %next, %total
  }
  return %r
}
