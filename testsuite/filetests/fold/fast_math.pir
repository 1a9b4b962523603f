; passes: fold,dce
fn %f(%x: f32) -> f32 {
  %a = fadd %x, 0.0
  %b = fdiv %a, 4.0
  %c = fmul 3.0, %b          ; check: fmul %x, 0.75
  return %c                  ; check-not: fdiv
}
