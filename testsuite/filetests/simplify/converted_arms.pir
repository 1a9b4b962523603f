; passes: simplify
; Once the branch is gone, the sum that both arms had is one value, and there is nothing to select.
fn %f(%c: bool, %x: u32, %y: u32) -> u32 {
  %r: u32 = if %c {
    %a = iadd %x, %y                    ; check: %a = iadd %x, %y
    exit %a
  } else {
    %b = iadd %x, %y
    exit %b
  }
  return %r                             ; check: return %a
}
