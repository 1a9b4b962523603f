; An interpolation stays whole beside its neighbours, and one of constants is one multiply-add.
; passes: flatten
; target: flat
; finished
fn %melt(%a: f32, %b: f32, %h: f32, %k: f32) -> f32 {
  %blend = mix %a, %b, %h          ; check: %blend = mix %a, %b, %h
  %less = fsub %h, 1.0
  %wide = fmul %k, %h
  %dent = fmul %wide, %less
  %sum = fadd %blend, %dent        ; check: mad
  return %sum
}
fn %ramp(%t: f32) -> f32 {
  %value = mix 2.0, 5.0, %t        ; check: mad %t, 3.0, 2.0
  return %value
}
