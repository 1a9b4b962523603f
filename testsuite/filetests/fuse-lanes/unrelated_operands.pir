; Two constructors would cost more than the addition that they save.
; passes: fuse-lanes
; unchanged
fn %f(%a: f32, %b: f32, %c: f32, %d: f32) -> vec2<f32> {
  %1 = fadd %a, %b
  %2 = fadd %c, %d
  %3: vec2<f32> = construct %1, %2
  return %3
}
