; error: is reached by recursion
fn %f() {
  call %f
  return
}
