; Fusing would move the multiplication into the loop.
; passes: fuse
; unchanged
fn %f(%x: f32, %y: f32) -> f32 {
  %step = fmul %x, %y
  %r: f32 = loop<sum> (%a: f32 = 0.0) {
    %done = fgt %a, 9.0
    if %done {
      exit<sum> %a
    } else {
      exit
    }
    continue
  } continuing {
    %b = fadd %a, %step
    next %b
  }
  return %r
}
