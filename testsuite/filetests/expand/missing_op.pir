; passes: expand
; leaves: -fract
; check-not: fract
fn %f(%x: f32) -> f32 {
  %r = fract %x    ; check: floor %x
  return %r        ; check: fsub %x, %_
}
