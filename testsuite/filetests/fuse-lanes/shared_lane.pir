; A lane that has another use would be computed twice.
; passes: fuse-lanes
; unchanged
fn %f(%x: f32, %y: f32, %g: f32) -> vec2<f32> {
  %shared = fmul %x, %g
  %1 = fmul %y, %g
  %2: vec2<f32> = construct %shared, %1
  %3 = scale %2, %shared
  return %3
}
