; passes: unfuse
; check-not: mad
fn %float(%a: f32, %b: f32, %c: f32) -> f32 {
  %1 = mad %a, %b, %c       ; check: fmul %a, %b
  return %1                 ; check: fadd %_, %c
}
fn %integer(%i: u32, %j: u32, %k: u32) -> u32 {
  %2 = mad %i, %j, %k       ; check: imul %i, %j
  return %2                 ; check: iadd %_, %k
}
