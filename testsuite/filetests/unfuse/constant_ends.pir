; The difference of the ends is folded as it is built.
; passes: unfuse
; check-not: mix
; check-not: fsub
fn %f(%t: f32) -> f32 {
  %1 = mix 2.0, 5.0, %t     ; check: fmul %t, 3.0
  return %1                 ; check: fadd %_, 2.0
}
