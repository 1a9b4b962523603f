; Nothing is 64 bits wide, or reads the clock.
; passes: trim-capabilities
; spirv-not: Int64
; spirv-not: ShaderClockKHR
; spirv-not: OpExtension
capability Shader
capability Int64
capability ShaderClockKHR
extension "SPV_KHR_shader_clock"
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
fn %main() { return }
