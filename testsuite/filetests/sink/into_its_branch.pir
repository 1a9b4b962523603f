; Each chain follows its use: into an arm, or past an early return. What both arms use stays.
; passes: sink
; check: sqrt %x
; check: if %c
; check: sin %x
; check: return
; check: cos %x
fn %f(%x: f32, %c: bool) -> f32 {
  %late = cos %x
  %inner = sin %x
  %both = sqrt %x
  %twice = fmul %inner, %both
  if %c { return %twice } else { exit }
  %sum = fadd %late, %both
  return %sum
}
