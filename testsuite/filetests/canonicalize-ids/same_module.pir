; Only the numbers in the binary change.
; passes: canonicalize-ids
; unchanged
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
fn %main() { return }
