; passes: without<fold,predicate>(simplify)
; Equal values are shared, but the sum with zero and the branch stay.
fn %f(%c: bool, %x: u32) -> u32 {
  %a = iadd %x, 0u                      ; check: %a = iadd %x, 0u
  %r: u32 = if %c {                     ; check: if %c
    %b = iadd %x, 0u
    exit %b                             ; check: exit %a
  } else {
    exit 1u
  }
  return %r
}
