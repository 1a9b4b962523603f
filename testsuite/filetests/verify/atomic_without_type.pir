; An op that the verifier otherwise passes through still needs its result.
; error: gives a result of the type that its pointer points to
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%count: ptr<Workgroup, u32> = global
fn %main() {
  atomic_add %count, 1u, 0u, 1u
  return
}
