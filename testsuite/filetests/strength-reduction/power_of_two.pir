; Eight is three shifts.
; passes: strength-reduction
; check: shl %x, 3u
fn %f(%x: u32) -> u32 {
  %y = imul 8u, %x
  return %y
}
