; passes: require-target
; target: scalar
; error: the output can have no vectors
fn %f(%v: vec2<f32>) -> vec2<f32> {
  %r = fadd %v, %v
  return %r
}
