; An op that the verifier otherwise passes through still needs its result.
; error: has a result
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%count: ptr<Workgroup, u32> = global
fn %main() {
  subgroup_iadd 3u, 0, 1u
  return
}
