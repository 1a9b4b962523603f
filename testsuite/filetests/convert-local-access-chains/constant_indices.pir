; A store becomes an insert, and a load an extract.
; passes: convert-local-access-chains
; check-not: access
fn %f(%x: f32) -> f32 {
  %list: ptr<Function, array<f32, 4u>> = var
  %second = access %list, 1u
  store %second, %x   ; check: insert %x
  %y = load %second   ; check: extract
  return %y
}
