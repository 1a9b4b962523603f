; The only `1 - x` is a link of the sum itself.
; passes: share
; unchanged
fn %f(%x: f32, %y: f32) -> f32 {
  %1 = fsub 1.0, %x
  %2 = fadd %y, %1
  return %2
}
