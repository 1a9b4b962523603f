; With `from=branches`, invariant work stays in its loop.
; passes: hoist<from=branches>
; unchanged
fn %f(%n: u32) -> u32 {
  %r: u32 = loop<out> (%i: u32 = 0u) {
    %limit = imul %n, %n
    %done = uge %i, %limit
    if %done { exit<out> %i } else { exit }
    continue
  } continuing {
    %j = iadd %i, 1u
    next %j
  }
  return %r
}
