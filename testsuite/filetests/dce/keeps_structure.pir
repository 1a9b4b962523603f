; The dead value goes, and the dead store and variable stay.
; passes: dce<keep=structure>
; check: store %v
; check-not: iadd
fn %f(%x: u32) {
  %v: ptr<Function, u32> = var
  store %v, %x
  %dead = iadd %x, 1u
  return
}
