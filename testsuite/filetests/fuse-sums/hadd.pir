; passes: fuse-sums
; target: flat
; check-not: fadd
fn %f(%a: f32, %b: f32, %c: f32, %d: f32) -> f32 {
  %1 = fadd %a, %b
  %2 = fadd %1, %c          ; check: construct %a, %b, %c, %d
  %3 = fadd %2, %d          ; check: hadd
  return %3
}
