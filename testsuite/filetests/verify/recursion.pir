; error: `f` calls itself
fn %f() {
  call %f
  return
}
