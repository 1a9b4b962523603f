; passes: without<simplify-flow,predicate>(simplify)
; The condition is folded and the arms are numbered, but the constant branch stays.
fn %f(%x: u32, %y: u32) -> u32 {
  %c = ieq %x, %x
  %a = imul %x, %y
  %r: u32 = if %c {                     ; check: if true
    %b = imul %x, %y
    exit %b                             ; check: exit %a
  } else {
    exit 1u                             ; check: exit 1u
  }
  return %r
}
