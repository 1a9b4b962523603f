; An `fma` may round only once, so its two steps could give other bits.
; passes: unfuse
; no-fast-math
; unchanged
fn %f(%a: f32, %b: f32, %c: f32) -> f32 {
  %1 = fma %a, %b, %c
  return %1
}
