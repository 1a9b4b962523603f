; error: line 3: `fadd` takes floats of its result's type
fn %f(%x: f32) -> f32 {
  %a = fadd %x, 1u
  return %a
}
