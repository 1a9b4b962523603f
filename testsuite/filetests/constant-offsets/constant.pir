; It follows a bias, and becomes a constant offset.
; passes: constant-offsets
; spirv: Bias|ConstOffset
entry Fragment %main "main"
mode %main OriginUpperLeft
%colour: ptr<Output, vec4<f32>> = global @Location(0)
%which: ptr<Input, u32> = global @Location(0) @Flat
%day: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(0)
%night: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(1)
fn %main() {
  %texture = load %day
  %texel: vec4<f32> = sample %texture, vec2<f32>(0.5), 17, 1.0, vec2<i32>(1i)
  store %colour, %texel
  return
}
