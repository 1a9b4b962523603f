; needs: current-tools
; spec: 3=-2.5
; spirv: OpConstant %_ -0x1.4p+1
; spirv-not: OpSpecConstant
capability Shader
capability BFloat16TypeKHR
extension "SPV_KHR_bfloat16"
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$Brain = opaque OpTypeFloat, 16, 0
%gain: $Brain = opaque OpSpecConstant, 0 @SpecId(3)
fn %main() { return }
