; passes: require-flat
; error: this pipeline leaves one
fn %f(%c: bool, %x: f32) -> f32 {
  %r: f32 = if %c { exit %x } else { exit 0.0 }
  return %r
}
