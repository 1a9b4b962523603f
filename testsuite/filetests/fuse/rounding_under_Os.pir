; The driver decides what is fused. An exact reciprocal is still formed.
; passes: Os
; check-not: mix
fn %f(%a: f32, %b: f32, %t: f32) -> f32 {
  %1 = fsub %b, %a
  %2 = fmul %1, %t
  %3 = fadd %a, %2          ; check: fadd
  %4 = fdiv %3, 7.0         ; check: fdiv %_, 7.0
  %5 = fdiv %4, 8.0         ; check: fmul %_, 0.125
  %6 = fadd %5, %b          ; check: fadd
  %7 = fma %6, 1.0, 4096.0  ; check: fma %_, 1.0, 4096.0
  %8 = fsub %7, 4096.0      ; check: fsub
  return %8
}
