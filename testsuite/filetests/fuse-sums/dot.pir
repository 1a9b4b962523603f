; passes: fuse-sums
; check-not: fsub
fn %f(%v: vec2<f32>) -> f32 {
  %x = extract %v, 0
  %y = extract %v, 1
  %1 = fmul %x, 3.0
  %2 = fsub %1, %y          ; check: dot %v, vec2<f32>(3.0, -1.0)
  return %2
}
