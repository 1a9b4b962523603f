; passes: inline,simplify-flow,predicate
fn %sign(%x: f32) -> f32 {
  %low = flt %x, 0.0
  if %low { return -1.0 } else { exit }
  return 1.0
}
fn %f(%y: f32) -> f32 {      ; check: fn %f
  %s: f32 = call %sign, %y   ; check: select %_, -1.0, 1.0
  return %s                  ; check-not: call
}
