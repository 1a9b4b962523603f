; Arithmetic on floats is marked.
; passes: relax-float-ops
fn %f(%x: f32) -> f32 {
  %y = fadd %x, 1.0   ; check: fadd %x, 1.0 @relaxed
  return %y
}
