; The sum is regrouped round `1 - x`, which `cse` then computes once.
; passes: share,cse
; check-not: fsub %y
fn %f(%x: f32, %y: f32) -> f32 {
  %rest = fsub 1.0, %x
  %1 = fsub %y, %x
  %2 = fadd %1, 1.0         ; check: fadd %rest, %y
  %3 = fmul %rest, %2
  return %3
}
