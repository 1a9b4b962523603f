; What devices may differ over is left to them.
; passes: fold
; unchanged
fn %f() {
  %a = udiv 1u, 0u
  %b = shl 1u, 32u
  %c = sdiv -2147483648i, -1i
  %d = round 2.5
  %e: u32 = ftou -1.0
  %g = pow -2.0, 0.5
  return
}
