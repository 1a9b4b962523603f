; A function that returns a texture is inlined whatever its mark, and another is not.
; passes: inline-opaque
; check: call %idle
; check-not: call %pick
entry Fragment %main "main"
mode %main OriginUpperLeft
%colour: ptr<Output, vec4<f32>> = global @Location(0)
%which: ptr<Input, u32> = global @Location(0) @Flat
%day: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(0)
%night: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(1)
fn %pick() -> sampled<image<f32, Dim2D>> @keep {
  %loaded = load %day
  return %loaded
}
fn %idle() { return }
fn %main() {
  call %idle
  %texture: sampled<image<f32, Dim2D>> = call %pick
  %texel: vec4<f32> = sample %texture, vec2<f32>(0.5)
  store %colour, %texel
  return
}
