; The default target has vectors.
; passes: scalarize<when=needed>
; unchanged
fn %f(%v: vec2<f32>) -> vec2<f32> {
  %r = fadd %v, %v
  return %r
}
