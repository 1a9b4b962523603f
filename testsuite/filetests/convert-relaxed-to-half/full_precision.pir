; Nothing is relaxed.
; passes: convert-relaxed-to-half
; unchanged
fn %f(%x: f32) -> f32 {
  %y = fadd %x, 1.0
  return %y
}
