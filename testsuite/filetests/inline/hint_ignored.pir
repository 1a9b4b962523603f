; passes: inline<hints=ignore>
; check-not: call
; check: fadd %a, %a
fn %twice(%x: f32) -> f32 @keep {
  %y = fadd %x, %x
  return %y
}
fn %f(%a: f32) -> f32 {
  %r: f32 = call %twice, %a
  return %r
}
