; Code that is already straight gains nothing.
; passes: flatten
; unchanged
fn %f(%x: f32, %y: f32) -> f32 {
  %a = sin %x
  %b = fmul %y, %a
  return %b
}
