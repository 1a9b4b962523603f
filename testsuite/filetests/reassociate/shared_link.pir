; A link that has another use is a term, or it would be computed twice.
; passes: reassociate
; unchanged
fn %f(%x: f32) -> f32 {
  %shared = fadd %x, 1.0
  %1 = fadd %shared, 2.0
  %2 = fdiv %1, %shared
  return %2
}
