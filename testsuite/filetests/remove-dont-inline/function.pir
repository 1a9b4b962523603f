; The function can then be inlined.
; passes: remove-dont-inline,inline
; check-not: call
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
fn %idle() @keep { return }
fn %main() {
  call %idle
  return
}
