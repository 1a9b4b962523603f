; passes: require-flat
; error: `twice` is no leaf and was not inlined
fn %twice(%x: f32) -> f32 {
  %y = fadd %x, %x
  return %y
}
fn %f(%a: f32) -> f32 {
  %r: f32 = call %twice, %a
  return %r
}
