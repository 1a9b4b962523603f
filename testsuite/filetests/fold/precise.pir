; passes: fold,fuse
; unchanged
; spirv: NoContraction
fn %f(%x: f32) -> f32 {
  %a = fadd %x, 1.0 @exact
  %b = fadd %a, 2.0
  %c = fmul %b, %x @exact
  %d = fadd %c, 0.0 @exact
  return %d
}
