; A fragment has.
; passes: replace-invalid-opcode
; unchanged
entry Fragment %main "main"
mode %main OriginUpperLeft
%x: ptr<Output, f32> = global @Location(0)
fn %main() {
  %slope = ddx 1.0
  store %x, %slope
  return
}
