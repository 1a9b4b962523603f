; passes: inline
; unchanged
fn %twice(%x: f32) -> f32 @keep {
  %y = fadd %x, %x
  return %y
}
fn %f(%a: f32) -> f32 {
  %r: f32 = call %twice, %a
  return %r
}
