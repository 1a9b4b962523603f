; Six is no power of two.
; passes: strength-reduction
; unchanged
fn %f(%x: u32) -> u32 {
  %y = imul 6u, %x
  return %y
}
