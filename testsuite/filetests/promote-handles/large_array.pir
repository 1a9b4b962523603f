; The array is past the limits of `sroa` and `promote`.
; passes: promote-handles
; check: sample %loaded
; check-not: var
entry Fragment %main "main"
mode %main OriginUpperLeft
%colour: ptr<Output, vec4<f32>> = global @Location(0)
%which: ptr<Input, u32> = global @Location(0) @Flat
%day: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(0)
%night: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(1)
fn %main() {
  %list: ptr<Function, array<sampled<image<f32, Dim2D>>, 1000u>> = var
  %last = access %list, 999u
  %loaded = load %day
  store %last, %loaded
  %texture = load %last
  %texel: vec4<f32> = sample %texture, vec2<f32>(0.5)
  store %colour, %texel
  return
}
