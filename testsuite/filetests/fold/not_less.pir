; With a NaN, "not less" is not "greater or equal".
; passes: fold
fn %f(%x: f32, %y: f32) -> bool {
  %a = flt %x, %y
  %b = not %a                ; check: funord_ge %x, %y
  return %b
}
