; The global stays a global.
; passes: promote<privates=keep>,sroa<privates=keep>
; unchanged
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%count: ptr<Private, u32> = global
fn %main() {
  store %count, 1u
  return
}
