; passes: cse
fn %f(%x: f32, %y: f32, %c: bool) -> f32 {
  %a = fmul %x, %y
  %r: f32 = if %c {
    %b = fmul %y, %x
    %inner = fadd %b, 1.0    ; check: %inner = fadd %a, 1.0
    exit %inner
  } else {
    %low = fmul %x, %y @relaxed   ; check: %low = fmul
    exit %low
  }
  %later = fadd %a, 1.0      ; check: %later = fadd
  return %later
}
