; SPIR-V 1.0 cannot have the model.
; passes: upgrade-memory-model
; error: needs SPIR-V 1.3
spirv 1.0
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
fn %main() { return }
