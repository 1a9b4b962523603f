; A vertex has no neighbours.
; passes: replace-invalid-opcode
; warning: `ddx` was removed
; check-not: ddx
entry Vertex %main "main"
%x: ptr<Output, f32> = global @Location(0)
fn %main() {
  %slope = ddx 1.0
  store %x, %slope
  return
}
