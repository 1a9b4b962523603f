; A branch keeps its own hint.
; passes: remove-dont-inline
; unchanged
fn %f(%c: bool) {
  if %c @keep { exit } else { exit }
  return
}
