; The middle lane could be a NaN, which a weight of zero would not cancel.
; passes: fuse-sums
fn %f(%v: vec3<f32>) -> f32 {
  %root = sqrt %v
  %x = extract %root, 0
  %z = extract %root, 2     ; check: shuffle %root, %root, 0, 2
  %1 = fadd %x, %z          ; check: dot
  return %1
}
