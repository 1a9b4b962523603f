; passes: scalarize
fn %f(%v: vec2<f32>) -> f32 {
  %x = extract %v, 0
  %sx = sin %x
  %a = insert %sx, undef<vec2<f32>>, 0
  %b = insert 2.0, %a, 1
  %back = extract %b, 0
  %c = cos %back       ; check: cos %sx
  return %c            ; check-not: insert
}                      ; check-not: construct
