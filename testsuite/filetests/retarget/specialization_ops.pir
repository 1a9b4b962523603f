; target-env: vulkan1.1
; spirv: SConvert
; spirv: BitwiseAnd
; spirv: OpSpecConstantComposite %v2bool
spirv 1.5
capability Shader
capability Int64
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%count: u32 = spec 1u @SpecId(0)
%flag: bool = spec true @SpecId(1)
%wide: u64 = spec_op OpUConvert, %count
%picked: vec2<u32> = spec_op OpSelect, %flag, vec2<u32>(1u), vec2<u32>(2u)
fn %main() { return }
