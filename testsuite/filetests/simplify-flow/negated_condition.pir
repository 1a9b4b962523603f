; passes: simplify-flow
fn %f(%c: bool) -> f32 {
  %n = not %c
  %r: f32 = if %n {    ; check: if %c
    exit 1.0           ; check: exit 2.0
  } else {
    exit 2.0           ; check: exit 1.0
  }
  return %r
}
