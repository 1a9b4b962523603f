; target-env: vulkan1.2
; spirv: StorageBuffer
; spirv-not: BufferBlock
spirv 1.0
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$B = struct @BufferBlock { u32 @Offset(0) }
%b: ptr<Uniform, $B> = global @DescriptorSet(0) @Binding(0)
fn %main() {
  %p = access %b, 0u
  store %p, 1u
  return
}
