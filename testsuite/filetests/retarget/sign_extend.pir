; To read unsigned texels as signed takes the operand.
; target-env: vulkan1.0
; error: SignExtend or ZeroExtend needs SPIR-V 1.4
spirv 1.6
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%counts: ptr<UniformConstant, image<u32, Dim2D, storage, R32ui>> = global @DescriptorSet(0) @Binding(0)
fn %main() {
  %image = load %counts
  %texel: vec4<u32> = image_read %image, vec2<i32>(0i), 4096
  return
}
