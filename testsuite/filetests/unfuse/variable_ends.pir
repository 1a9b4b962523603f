; Without `--expand-lerp` an interpolation stays whole.
; passes: unfuse
; unchanged
fn %f(%a: f32, %b: f32, %t: f32) -> f32 {
  %1 = mix %a, %b, %t
  return %1
}
