; passes: fuse-lanes
; target: scalar
; unchanged
fn %f(%x: f32, %y: f32, %g: f32) -> vec2<f32> {
  %1 = fmul %x, %g
  %2 = fmul %g, %y
  %3: vec2<f32> = construct %1, %2
  return %3
}
