; Nothing is carried past control flow, so no phi is made.
; passes: forward-stores
; unchanged
fn %f(%c: bool) -> f32 {
  %v: ptr<Function, f32> = var
  store %v, 1.0
  if %c {
    store %v, 2.0
    exit
  } else { exit }
  %y = load %v
  return %y
}
