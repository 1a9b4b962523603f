; The 8-bit capability implies explicit layout in workgroup memory, so the offsets stay.
; needs: current-tools
; spirv: Offset 16
spirv 1.4
capability Shader
capability WorkgroupMemoryExplicitLayout8BitAccessKHR
extension "SPV_KHR_workgroup_memory_explicit_layout"
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$Tile = struct @Block { f32 @Offset(16) }
%tile: ptr<Workgroup, $Tile> = global
fn %main() {
  %p = access %tile, 0u
  store %p, 1.0
  return
}
