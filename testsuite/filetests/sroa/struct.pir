; The array is indexed at run time, so it stays whole; its neighbour need not.
; passes: sroa,promote
$S = struct { f32, array<f32, 4u> }
fn %f(%i: u32) -> f32 {
  %s: ptr<Function, $S> = var      ; check: ptr<Function, array<f32, 4u>> = var
  %a = access %s, 0u
  %b = access %s, 1u, %i
  store %a, 2.0
  %x = load %a
  store %b, %x                     ; check: store %b, 2.0
  %y = load %b
  return %y
}
