; The texels are unsigned anyway, and the other operand is a hint.
; target-env: vulkan1.0
; spirv: OpImageRead
; spirv-not: ZeroExtend
spirv 1.6
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%counts: ptr<UniformConstant, image<u32, Dim2D, storage, R32ui>> = global @DescriptorSet(0) @Binding(0)
fn %main() {
  %image = load %counts
  %texel: vec4<u32> = image_read %image, vec2<i32>(0i), 24576
  return
}
