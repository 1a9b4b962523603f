; Two types of the IR are one in SPIR-V.
; needs: current-tools
; spirv: OpTypeCooperativeMatrixKHR
spirv 1.6
capability Shader
capability VulkanMemoryModel
capability CooperativeMatrixKHR
extension "SPV_KHR_cooperative_matrix"
memory_model Logical Vulkan
entry GLCompute %main "main"
mode %main LocalSize 32, 1, 1
$A = opaque OpTypeCooperativeMatrixKHR, type<f32>, 3u, 16u, 16u, 2u
$B = opaque OpTypeCooperativeMatrixKHR, type<f32>, 3u, 16u, 16u, 2u
fn %main() {
  %a: ptr<Function, $A> = var
  %b: ptr<Function, $B> = var
  return
}
