; A store in an arm writes back what was there when the arm is not taken.
; passes: linearize
; check-not: if
%g: ptr<Private, u32> = global
fn %f(%c: bool, %x: u32) {
  if %c {           ; check: load %g
    store %g, %x    ; check: select %c, %x, %_
    exit            ; check: store %g, %_
  } else { exit }
  return
}
