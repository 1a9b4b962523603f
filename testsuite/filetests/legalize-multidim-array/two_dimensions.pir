; Element [1][2] of 2 by 3 is element 5.
; passes: legalize-multidim-array,fold
; check: 6u>
; check: access %grid, 5u
entry Fragment %main "main"
mode %main OriginUpperLeft
%colour: ptr<Output, vec4<f32>> = global @Location(0)
%grid: ptr<UniformConstant, array<array<sampled<image<f32, Dim2D>>, 3u>, 2u>> = global @DescriptorSet(0) @Binding(0)
fn %main() {
  %row = access %grid, 1u
  %cell = access %row, 2u
  %texture = load %cell
  %texel: vec4<f32> = sample %texture, vec2<f32>(0.5)
  store %colour, %texel
  return
}
