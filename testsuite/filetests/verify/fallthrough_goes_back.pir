; error: no `into<a>` follows this
fn %f() {
  cascade { fallthrough<a> } into<a> { fallthrough<a> }
  return
}
