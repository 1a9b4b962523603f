; spirv: OpConstantNull %v2float
; spirv: OpVariable %_ Workgroup
entry GLCompute %main "main"
mode %main LocalSize 4, 1, 1
%sum: ptr<Workgroup, vec2<f32>> = global vec2<f32>(0.0)
fn %main() {
  %x = load %sum
  %y = fadd %x, vec2<f32>(0.0)
  store %sum, %y
  return
}
