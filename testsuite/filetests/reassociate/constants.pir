; passes: reassociate
fn %f(%x: f32, %y: f32) -> f32 {
  %1 = fadd %y, 1.0
  %2 = fadd %x, 2.0
  %3 = fadd %1, %2          ; check: fadd %x, %y
  return %3                 ; check: fadd %_, 3.0
}
