; A store of the whole becomes one for each part.
; passes: sroa
; check-not: access
$S = struct { f32, u32 }
fn %f(%whole: $S) -> u32 {
  %s: ptr<Function, $S> = var    ; check: ptr<Function, f32> = var
  store %s, %whole               ; check: ptr<Function, u32> = var
  %p = access %s, 1u             ; check: extract %whole, 0
  %x = load %p                   ; check: extract %whole, 1
  return %x
}
