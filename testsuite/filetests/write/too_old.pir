; target-env: vulkan1.0
; error: capability GroupNonUniform needs SPIR-V 1.3
capability Shader
capability GroupNonUniform
fn %f() { return }
