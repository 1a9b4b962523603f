; Before 1.4 only a branch picks one of two matrices.
; needs: current-tools
; target-env: vulkan1.1
; spirv: OpPhi
; spirv-not: OpSelect
spirv 1.6
capability Shader
capability VulkanMemoryModel
capability CooperativeMatrixKHR
extension "SPV_KHR_cooperative_matrix"
memory_model Logical Vulkan
entry GLCompute %main "main"
mode %main LocalSize 32, 1, 1
$Tile = opaque OpTypeCooperativeMatrixKHR, type<f32>, 3u, 16u, 16u, 2u
%flag: bool = spec true @SpecId(0)
%tile: ptr<Private, $Tile> = global
fn %main() {
  %old = load %tile
  %new = select %flag, %old, null<$Tile>
  store %tile, %new
  return
}
