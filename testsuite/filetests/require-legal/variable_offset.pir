; The error has the line.
; passes: legalize-hlsl
; error: a.hlsl:12: this cannot be made legal: a texel offset is not a constant
entry Fragment %main "main"
mode %main OriginUpperLeft
%colour: ptr<Output, vec4<f32>> = global @Location(0)
%which: ptr<Input, u32> = global @Location(0) @Flat
%day: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(0)
%night: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(1)
fn %main() {
  %texture = load %day
  %n = load %which
  %offset: vec2<u32> = construct %n, %n
  %texel: vec4<f32> = sample %texture, vec2<f32>(0.5), 17, 1.0, %offset @at("a.hlsl", 12, 1)
  store %colour, %texel
  return
}
