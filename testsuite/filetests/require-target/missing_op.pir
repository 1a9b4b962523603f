; passes: require-target
; leaves: -sin
; error: `sin` is no leaf of the target
fn %f(%x: f32) -> f32 {
  %r = sin %x
  return %r
}
