; An op that the verifier otherwise passes through still needs its result.
; error: has a result
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%count: ptr<Workgroup, u32> = global
fn %main() {
  atomic_add %count, 1u, 0u, 1u
  return
}
