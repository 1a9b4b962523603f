; passes: hoist
; What no trip changes leaves both loops. What the outer one changes leaves the inner one. A division
; may fault, so it stays behind its test.
fn %loops(%x: f32, %n: u32) -> f32 {
  %r: f32 = loop<outer> (%a: f32 = 0.0) {        ; check: sqrt %x
    %s: f32 = loop (%b: f32 = %a) {              ; check: loop
      %root = sqrt %x                            ; check: fmul
      %scaled = fmul %root, %a                   ; check: loop
      %done = fgt %b, %scaled                    ; check: fgt
      if %done {                                 ; check: udiv
        %share = udiv 7u, %n
        %last: f32 = utof %share
        exit<outer> %last
      } else {
        exit
      }
      continue
    } continuing {
      %c = fadd %b, 1.0
      next %c
    }
    continue
  } continuing {
    next %x
  }
  return %r
}

; Both arms take the sine and square it. A derivative keeps its branch.
fn %branches(%y: f32, %flag: bool) -> f32 {      ; check: sin %y
  %r: f32 = if %flag {                           ; check: fmul
    %one = sin %y                                ; check: if %flag
    %square = fmul %one, %one                    ; check: ddx
    %slope = ddx %square                         ; check: else
    exit %slope                                  ; check: ddx
  } else {
    %other = sin %y
    %again = fmul %other, %other
    %same = ddx %again
    exit %same
  }
  return %r
}
