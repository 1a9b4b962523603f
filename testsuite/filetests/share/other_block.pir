; A `1 - x` inside an arm is out of scope after it.
; passes: share
; unchanged
fn %f(%x: f32, %y: f32, %c: bool) -> f32 {
  %r: f32 = if %c {
    %rest = fsub 1.0, %x
    exit %rest
  } else {
    exit %y
  }
  %1 = fsub %r, %x
  %2 = fadd %1, 1.0
  return %2
}
