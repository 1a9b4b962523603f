; An array that is indexed at run time stays in memory.
; passes: promote
; unchanged
fn %f(%i: u32) -> f32 {
  %list: ptr<Function, array<f32, 4u>> = var
  %p = access %list, %i
  store %p, 1.0
  %x = load %p
  return %x
}
