; The branch tests the comparison that it passes on, though it cannot become a select.
; passes: simplify-flow,dce
; check: if %a
; check-not: ult
fn %f(%x: u32, %y: u32) -> bool {
  %a = uge %x, %y
  %not_a = ult %x, %y
  %either: bool = if %not_a {
    %share = udiv %x, %y
    %b = ieq %share, 3u
    exit %b
  } else { exit %a }
  return %either
}
