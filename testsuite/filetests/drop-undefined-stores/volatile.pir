; A volatile store stays.
; passes: drop-undefined-stores
; unchanged
fn %f(%p: ptr<Function, f32>) {
  store %p, undef<f32>, 1
  return
}
