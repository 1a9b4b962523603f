; The load is what was stored.
; passes: forward-stores
fn %f(%x: f32) -> f32 {
  %v: ptr<Function, f32> = var
  store %v, %x
  %y = load %v
  return %y   ; check: return %x
}
