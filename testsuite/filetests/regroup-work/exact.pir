; Floats keep their order without fast math.
; passes: regroup-work
; no-fast-math
; unchanged
fn %f(%v: vec4<f32>, %a: f32, %b: f32) -> vec4<f32> {
  %1 = scale %v, %a
  %2 = scale %1, %b
  return %2
}
