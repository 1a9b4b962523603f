; The larger shape wins over the multiply-add inside it.
; passes: fuse
; check-not: fma
fn %f(%a: f32, %b: f32, %t: f32) -> f32 {
  %1 = fsub %b, %a
  %2 = fmul %t, %1
  %3 = fadd %a, %2          ; check: mix %a, %b, %t
  return %3
}
