; The difference of the ends would overflow.
; passes: unfuse
; unchanged
fn %f(%t: f32) -> f32 {
  %1 = mix -3e38, 3e38, %t
  return %1
}
