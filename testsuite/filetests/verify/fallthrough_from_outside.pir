; error: cannot reach its target from here
fn %f(%c: bool) {
  if %c { fallthrough<a> } else { exit }
  cascade { exit } into<a> { exit }
  return
}
