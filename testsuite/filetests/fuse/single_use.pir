; passes: fuse
fn %f(%x: f32, %y: f32) -> f32 {
  %once = fmul %x, %y
  %a = fadd %once, 1.0       ; check: fma %x, %y, 1.0
  %twice = fmul %a, %a       ; check: %twice = fmul
  %b = fadd %twice, %twice
  return %b
}
