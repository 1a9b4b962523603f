; Two returns become one select, with no mask.
; passes: flatten
; finished
; check-not: not
fn %shade(%x: f32) -> f32 {
  %bright = fgt %x, 0.5
  if %bright {
    %twice = fmul %x, 2.0
    return %twice            ; check: %_ = select %bright, %twice, %x
  } else { exit }
  return %x
}
