; A function that is called twice must find in the global what its first call left.
; passes: promote
; unchanged
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%count: ptr<Private, u32> = global 0u
fn %main() {
  call %bump
  call %bump
  return
}
fn %bump() {
  %old = load %count
  %new = iadd %old, 1u
  store %count, %new
  return
}
