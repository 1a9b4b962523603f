; passes: fuse-sums
; no-fast-math
; unchanged
fn %f(%v: vec2<f32>) -> f32 {
  %x = extract %v, 0
  %y = extract %v, 1
  %1 = fmul %x, 3.0
  %2 = fsub %1, %y
  return %2
}
