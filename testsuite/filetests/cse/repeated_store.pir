; A store of what the invocation's own memory already holds is removed.
; passes: cse
; check-not: store
%g: ptr<Private, u32> = global
fn %f() -> u32 {
  %old = load %g
  store %g, %old
  return %old
}
