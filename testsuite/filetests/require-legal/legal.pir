; A legal shader stays as it is.
; passes: require-legal
; unchanged
entry Fragment %main "main"
mode %main OriginUpperLeft
%colour: ptr<Output, vec4<f32>> = global @Location(0)
%which: ptr<Input, u32> = global @Location(0) @Flat
%day: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(0)
%night: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(1)
fn %main() {
  %texture = load %day
  %texel: vec4<f32> = sample %texture, vec2<f32>(0.5)
  store %colour, %texel
  return
}
