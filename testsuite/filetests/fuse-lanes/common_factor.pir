; passes: fuse-lanes
; check-not: fmul
fn %f(%x: f32, %y: f32, %g: f32) -> vec2<f32> {
  %1 = fmul %x, %g
  %2 = fmul %g, %y
  %3: vec2<f32> = construct %1, %2   ; check: construct %x, %y
  return %3                          ; check: scale %_, %g
}
