; target-env: vulkan1.2
; spirv: LocalSize 8 3 1
; spirv: BuiltIn WorkgroupSize
; spirv: OpSpecConstantComposite
spirv 1.6
entry GLCompute %main "main"
mode %main LocalSizeId %width, 3u, 1u
%width: i32 = spec 8i @SpecId(0)
fn %main() { return }
