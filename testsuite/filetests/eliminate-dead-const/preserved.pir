; The user has asked to keep it.
; passes: eliminate-dead-const
; preserve-bindings
; unchanged
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%a = spec 1u @SpecId(0)
fn %main() { return }
