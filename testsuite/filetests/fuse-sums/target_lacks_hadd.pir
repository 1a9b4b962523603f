; passes: fuse-sums
; unchanged
fn %f(%a: f32, %b: f32, %c: f32, %d: f32) -> f32 {
  %1 = fadd %a, %b
  %2 = fadd %1, %c
  %3 = fadd %2, %d
  return %3
}
