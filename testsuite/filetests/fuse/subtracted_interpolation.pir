; A difference is an interpolation too, where a constant can take its sign.
; passes: fuse
; target: flat
; no-fast-math
; check-not: mad
fn %weight(%a: f32, %b: f32) -> f32 {
  %span = fsub %b, %a
  %step = fmul %span, 2.0
  %back = fsub %a, %step      ; check: lerp %a, %b, -2.0
  return %back
}
fn %start(%end: f32, %t: f32) -> f32 {
  %length = fsub %end, -3.0
  %part = fmul %length, %t
  %place = fsub %part, 3.0    ; check: lerp -3.0, %end, %t
  return %place
}
