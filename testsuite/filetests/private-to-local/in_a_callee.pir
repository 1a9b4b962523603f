; It must outlive each call.
; passes: private-to-local
; unchanged
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%count: ptr<Private, u32> = global
fn %set() {
  store %count, 1u
  return
}
fn %main() {
  call %set
  return
}
