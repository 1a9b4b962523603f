; Integers are not.
; passes: relax-float-ops
; unchanged
fn %f(%x: u32) -> u32 {
  %y = imul 6u, %x
  return %y
}
