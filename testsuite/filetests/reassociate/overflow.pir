; The product of the constants would be infinite.
; passes: reassociate
; unchanged
fn %f(%x: f32) -> f32 {
  %1 = fmul %x, 1e30
  %2 = fmul %1, 1e30
  return %2
}
