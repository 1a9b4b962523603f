; passes: simplify
; A forwarded store decides the branch, the arm that is left settles the phi, and its user folds.
; check-not: if
%shared: ptr<Private, u32> = global
fn %f(%x: u32) -> u32 {
  store %shared, 2u
  %mode = load %shared
  %is_two = ieq %mode, 2u
  %factor: u32 = if %is_two {
    exit 1u
  } else {
    exit %x
  }
  %product = imul %x, %factor
  return %product                       ; check: return %x
}
