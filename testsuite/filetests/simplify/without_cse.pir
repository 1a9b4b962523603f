; passes: without<cse>(simplify)
; The sum is folded and the branch is converted, but the two equal sums stay.
fn %f(%c: bool, %x: u32, %y: u32) -> u32 {
  %z = iadd %y, 0u
  %r: u32 = if %c {
    %a = iadd %x, %z                    ; check: %a = iadd %x, %y
    exit %a
  } else {
    %b = iadd %x, %y                    ; check: %b = iadd %x, %y
    exit %b
  }
  return %r                             ; check: select %c, %a, %b
}
