; A phi is the constant of the one arm that can run, and the branch stays.
; passes: ccp
fn %f(%x: u32) -> u32 {
  %known = ult 1u, 2u
  %picked: u32 = if %known { exit 4u } else { exit %x }  ; check: if true
  %sum = iadd %picked, 1u
  return %sum                                            ; check: return 5u
}
