; Only the numbers in the binary change.
; passes: compact-ids
; unchanged
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
fn %main() { return }
