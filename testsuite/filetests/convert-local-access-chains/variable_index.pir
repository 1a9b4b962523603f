; One index that is no constant keeps all chains of its variable.
; passes: convert-local-access-chains
; unchanged
fn %f(%i: u32) -> f32 {
  %list: ptr<Function, array<f32, 4u>> = var
  %first = access %list, 0u
  store %first, 1.0
  %any = access %list, %i
  %x = load %any
  return %x
}
