; A chain is not rebuilt for the sake of its order, and a link that has another use stays a term. Constants
; whose product overflows stay apart, and halves keep their order.
; passes: regroup-work
; unchanged
capability Shader
capability Float16
fn %f(%v: vec2<f32>, %a: f32, %b: f32, %h: vec2<f16>, %s: f16) -> vec2<f32> {
  %1 = fadd %b, %a
  %2 = fadd %1, %b
  %3 = scale %v, %2
  %4 = scale %3, %b
  %5 = fadd %4, %3
  %6 = scale %5, 1e30
  %7 = scale %6, 1e30
  %8 = scale %h, %s
  %9 = scale %8, %s
  %10: vec2<f32> = fconvert %9
  %11 = fsub %7, %10
  return %11
}
