; passes: O
; preserve-bindings
; spirv: Binding 3
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%spare: ptr<UniformConstant, sampler> = global @DescriptorSet(0) @Binding(3)
fn %main() { return }
