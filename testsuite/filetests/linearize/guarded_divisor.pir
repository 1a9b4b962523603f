; Where the arm is not taken, the division is by 1.
; passes: linearize
; check-not: if
fn %f(%c: bool, %x: u32) -> u32 {
  %r: u32 = if %c {     ; check: select %c, %x, 1u
    %q = udiv 9u, %x    ; check: udiv 9u, %_
    exit %q
  } else { exit 0u }
  return %r             ; check: select %c, %q, 0u
}
