; The blocks share their memory, so `zeroed` clears what is read through `seen`.
; passes: dce
; check: %zeroed
; check-not: %idle
spirv 1.4
capability Shader
capability WorkgroupMemoryExplicitLayoutKHR
extension "SPV_KHR_workgroup_memory_explicit_layout"
entry GLCompute %main "main" %zeroed, %seen, %idle
mode %main LocalSize 1, 1, 1
$Tile = struct @Block { f32 @Offset(0) }
%zeroed: ptr<Workgroup, $Tile> = global null<$Tile> @Aliased
%idle: ptr<Workgroup, $Tile> = global @Aliased
%seen: ptr<Workgroup, $Tile> = global @Aliased
%out: ptr<StorageBuffer, $Tile> = global @DescriptorSet(0) @Binding(0)
fn %main() {
  %tile = load %seen
  store %out, %tile
  return
}
