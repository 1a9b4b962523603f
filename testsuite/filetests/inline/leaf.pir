; The target implements a leaf function itself.
; passes: inline
; leaves: +twice
; unchanged
fn %twice(%x: f32) -> f32 {
  %y = fadd %x, %x
  return %y
}
fn %f(%a: f32) -> f32 {
  %r: f32 = call %twice, %a
  return %r
}
