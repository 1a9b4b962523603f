; Each case samples one of the two.
; passes: resolve-handles
; check: select %is_day, 0u, 1u
; check: switch
; check: sample
; check: sample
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
  %is_day = ieq %n, 0u
  %texture = select %is_day, %a, %b
  %texel: vec4<f32> = sample %texture, vec2<f32>(0.5)
  store %colour, %texel
  return
}
