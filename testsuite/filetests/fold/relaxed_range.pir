; passes: fold
fn %large(%x: f32) -> f32 {
  %1 = fmul %x, 300.0 @relaxed
  %2 = fmul %1, 400.0 @relaxed      ; check: fmul %_, 400.0
  return %2
}
fn %tiny(%x: f32) -> f32 {
  %1 = fmul %x, 0.001 @relaxed
  %2 = fmul %1, 0.002 @relaxed      ; check: fmul %_, 0.002
  return %2
}
fn %fitting(%x: f32) -> f32 {
  %1 = fmul %x, 3.0 @relaxed
  %2 = fmul %1, 4.0 @relaxed        ; check: fmul %_, 12.0
  return %2
}
