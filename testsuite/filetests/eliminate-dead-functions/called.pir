; A function that is called stays, though it does nothing.
; passes: eliminate-dead-functions
; unchanged
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
fn %idle() { return }
fn %main() {
  call %idle
  return
}
