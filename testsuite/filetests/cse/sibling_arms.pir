; A value of one arm does not dominate the other.
; passes: cse
; unchanged
fn %f(%c: bool, %x: f32) -> f32 {
  %r: f32 = if %c {
    %a = sin %x
    exit %a
  } else {
    %b = sin %x
    exit %b
  }
  return %r
}
