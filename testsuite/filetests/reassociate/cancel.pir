; Integers wrap, so their terms cancel without fast math.
; passes: reassociate
; no-fast-math
fn %f(%x: u32, %y: u32, %z: u32) -> u32 {
  %1 = iadd %x, %y
  %2 = isub %z, %x
  %3 = iadd %1, %2          ; check: iadd %y, %z
  return %3
}
