; A variable index into a local array of textures becomes a choice.
; passes: resolve-handles
; check: switch
; check-not: var
entry Fragment %main "main"
mode %main OriginUpperLeft
%colour: ptr<Output, vec4<f32>> = global @Location(0)
%which: ptr<Input, u32> = global @Location(0) @Flat
%day: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(0)
%night: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(1)
fn %main() {
  %a = load %day
  %b = load %night
  %n = load %which
  %list: ptr<Function, array<sampled<image<f32, Dim2D>>, 2u>> = var
  %both: array<sampled<image<f32, Dim2D>>, 2u> = construct %a, %b
  store %list, %both
  %place = access %list, %n
  %texture = load %place
  %texel: vec4<f32> = sample %texture, vec2<f32>(0.5)
  store %colour, %texel
  return
}
