; There is no specialization constant.
; passes: freeze-spec-const
; unchanged
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
fn %main() { return }
