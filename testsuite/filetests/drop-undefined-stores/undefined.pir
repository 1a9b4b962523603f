; The store goes.
; passes: drop-undefined-stores
; check-not: store
fn %f(%p: ptr<Function, f32>) {
  store %p, undef<f32>
  return
}
