; The extension that brings it to 1.3 does not reach 1.0.
; target-env: vulkan1.0
; error: capability VulkanMemoryModel needs SPIR-V 1.3
spirv 1.5
capability Shader
capability VulkanMemoryModel
memory_model Logical Vulkan
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
fn %main() { return }
