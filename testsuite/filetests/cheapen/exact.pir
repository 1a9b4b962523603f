; Every rule needs fast math.
; passes: cheapen
; no-fast-math
; unchanged
fn %f(%v: vec3<f32>, %w: vec3<f32>) -> f32 {
  %1 = normalize %v
  %2 = dot %1, %w
  %3 = pow %2, 3.0
  return %3
}
