; target-env: vulkan1.1
; error: execution mode LocalSizeId
spirv 1.6
entry GLCompute %wide "wide"
entry GLCompute %narrow "narrow"
mode %wide LocalSizeId %width, 1u, 1u
mode %narrow LocalSize 1, 1, 1
%width: u32 = spec 64u @SpecId(0)
fn %wide() { return }
fn %narrow() { return }
