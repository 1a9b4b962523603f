; The sampler yields to its image, and pushes the next resource on.
; passes: resolve-binding-conflicts
; spirv: %filtering Binding 1
; spirv: %picture Binding 0
; spirv: %other Binding 2
entry Fragment %main "main"
mode %main OriginUpperLeft
%colour: ptr<Output, vec4<f32>> = global @Location(0)
%filtering: ptr<UniformConstant, sampler> = global @DescriptorSet(0) @Binding(0)
%picture: ptr<UniformConstant, image<f32, Dim2D>> = global @DescriptorSet(0) @Binding(0)
%other: ptr<UniformConstant, sampled<image<f32, Dim2D>>> = global @DescriptorSet(0) @Binding(1)
fn %main() {
  %image = load %picture
  %how = load %filtering
  %joined: sampled<image<f32, Dim2D>> = combine %image, %how
  %first: vec4<f32> = sample %joined, vec2<f32>(0.5)
  %texture = load %other
  %second: vec4<f32> = sample %texture, vec2<f32>(0.5)
  %third: vec4<f32> = fetch %image, vec2<i32>(0i), 2, 0i
  %two = fadd %first, %second
  %sum = fadd %two, %third
  store %colour, %sum
  return
}
