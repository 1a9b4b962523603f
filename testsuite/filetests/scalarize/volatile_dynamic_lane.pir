; A volatile access of one lane must not become one of each lane, so its variable stays whole.
; passes: scalarize
; promises
; check: ptr<Workgroup, vec4<u32>>
; input: 2 7
; expect: 2 2
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$B = struct @Block { array<u32, stride 4> @Offset(0) }
%b: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
%flags: ptr<Workgroup, vec4<u32>> = global @Volatile
fn %main() {
  %first = access %b, 0u, 0u
  %second = access %b, 0u, 1u
  %n = load %first
  %lane = access %flags, %n
  store %lane, %n
  %seen = load %lane
  store %second, %seen
  return
}
