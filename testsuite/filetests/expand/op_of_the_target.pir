; The target lacks another op, but has this one.
; passes: expand
; leaves: -fsign
; unchanged
fn %f(%x: f32) -> f32 {
  %r = fract %x
  return %r
}
