; Three products of a vector become one, with the reciprocal among the scalars.
; passes: regroup-work,dce
; check: fdiv 1.0, %c
; check: scale %v, %_
; check-not: construct
fn %f(%v: vec4<f32>, %a: f32, %b: f32, %c: f32) -> vec4<f32> {
  %1 = scale %v, %a
  %2 = scale %1, %b
  %3: vec4<f32> = construct %c, %c, %c, %c
  %4 = fdiv %2, %3
  return %4
}
