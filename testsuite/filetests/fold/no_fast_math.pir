; passes: fold,fuse
; no-fast-math
; unchanged
fn %f(%x: f32) -> f32 {
  %a = fadd %x, 0.0
  %b = fdiv %a, 3.0
  %c = fmul %b, 0.0
  %d = fsub %c, %c
  %e = sin 1.0
  %g = fmul %d, %e
  %h = fadd %g, %x
  return %h
}
