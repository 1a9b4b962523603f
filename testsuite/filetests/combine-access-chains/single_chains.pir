; There is nothing to combine.
; passes: combine-access-chains
; unchanged
fn %f(%i: u32) -> f32 {
  %list: ptr<Function, array<f32, 4u>> = var
  %first = access %list, 0u
  store %first, 1.0
  %any = access %list, %i
  %x = load %any
  return %x
}
