; The second chain starts from the variable.
; passes: combine-access-chains
fn %f(%i: u32, %j: u32) -> f32 {
  %grid: ptr<Function, array<array<f32, 2u>, 2u>> = var
  %row = access %grid, %i
  %cell = access %row, %j   ; check: access %grid, %i, %j
  %x = load %cell
  return %x
}
