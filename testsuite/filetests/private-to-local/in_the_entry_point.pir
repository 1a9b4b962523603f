; It becomes a local, and is not promoted.
; passes: private-to-local
; check: var
; check: store
; check-not: Private
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%count: ptr<Private, u32> = global
fn %main() {
  store %count, 1u
  return
}
