; A loop with a bound of its own loses the countdown that would end it after 2^64 trips.
; passes: ranges,repeat(fold,simplify-flow,dce)
; check: slt %i, %n
; check-not: vec2
fn %f(%n: i32) -> i32 {
  %r: i32 = loop<out> (%left: vec2<u32> = vec2<u32>(4294967295u, 4294967295u), %i: i32 = 0i, %sum: i32 = 0i) {
    %zeros = ieq %left, vec2<u32>(0u)
    %spent = all %zeros
    if %spent { exit<out> %sum } else { exit }
    %low = extract %left, 1
    %borrows = ieq %low, 0u
    %borrow = select %borrows, 1u, 0u
    %step: vec2<u32> = construct %borrow, 1u
    %less = isub %left, %step
    %more = slt %i, %n
    if %more { exit } else { exit<out> %sum }
    continue %less
  } continuing (%rest: vec2<u32>) {
    %next = iadd %i, 1i
    %total = iadd %sum, %i
    next %rest, %next, %total
  }
  return %r
}
