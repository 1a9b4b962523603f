; No driver follows, so `O` fuses here.
; passes: O
; target: flat
fn %f(%a: f32) -> f32 {
  %1 = fdiv %a, 5.0         ; check: fmul %a, 0.2
  return %1
}
