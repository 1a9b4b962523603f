; A member that is an array takes a binding for each element.
; passes: descriptor-scalar-replacement
; spirv: "set.1"
; spirv: Binding 7
entry Fragment %main "main"
mode %main OriginUpperLeft
%colour: ptr<Output, vec4<f32>> = global @Location(0)
$Set = struct { array<sampled<image<f32, Dim2D>>, 3u>, sampled<image<f32, Dim2D>> }
%set: ptr<UniformConstant, $Set> = global @DescriptorSet(0) @Binding(4)
fn %main() {
  %whole = load %set
  %texture = extract %whole, 1
  %texel: vec4<f32> = sample %texture, vec2<f32>(0.5)
  store %colour, %texel
  return
}
