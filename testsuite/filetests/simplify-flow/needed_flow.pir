; Nothing is known of the condition, and the arms pass different values.
; passes: simplify-flow
; unchanged
fn %f(%c: bool, %x: f32) -> f32 {
  %r: f32 = if %c { exit %x } else { exit 0.0 }
  return %r
}
