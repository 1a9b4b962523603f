; Renumbering keeps every name, decoration, phi and jump.
; passes: compact
; unchanged
%g: ptr<Private, u32> = global 2u @relaxed
fn %f(%n: u32) -> u32 {
  %r: u32 = loop<out> (%i: u32 = 0u) {
    %done = uge %i, %n
    if %done { exit<out> %i } else { exit }
    store %g, %i
    continue
  } continuing {
    %j = iadd %i, 1u
    next %j
  }
  return %r
}
