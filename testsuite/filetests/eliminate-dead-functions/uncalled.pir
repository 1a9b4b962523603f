; The function goes, and dead code stays.
; passes: eliminate-dead-functions
; check-not: fn %unused
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
fn %unused() { return }
fn %main() {
  %dead = iadd 1u, 2u   ; check: iadd
  return
}
