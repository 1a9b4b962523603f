; Only constants are worked out.
; passes: ccp
; unchanged
fn %f(%x: u32) -> u32 {
  %sum = iadd %x, 0u
  return %sum
}
