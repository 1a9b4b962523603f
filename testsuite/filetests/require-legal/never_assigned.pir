; No resource reaches the sample.
; passes: legalize-hlsl
; error: a resource is used that was never assigned
entry Fragment %main "main"
mode %main OriginUpperLeft
%colour: ptr<Output, vec4<f32>> = global @Location(0)
%which: ptr<Input, u32> = global @Location(0) @Flat
%day: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(0)
%night: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(1)
fn %main() {
  %local: ptr<Function, sampled<image<f32, Dim2D>>> = var
  %texture = load %local
  %texel: vec4<f32> = sample %texture, vec2<f32>(0.5)
  store %colour, %texel
  return
}
