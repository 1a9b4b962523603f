; A constant goes with the one that only it uses.
; passes: eliminate-dead-const
; check-not: SpecId
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%a = spec 1u @SpecId(0)
%b: u32 = spec_op OpIAdd, %a, 1u
fn %main() { return }
