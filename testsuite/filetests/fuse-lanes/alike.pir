; passes: fuse-lanes
fn %f(%v: vec2<f32>) -> vec2<f32> {
  %x = extract %v, 0
  %y = extract %v, 1
  %1 = fadd %x, 1.0
  %2 = fadd %y, 2.0
  %3: vec2<f32> = construct %1, %2   ; check: fadd %v, vec2<f32>(1.0, 2.0)
  return %3
}
