; To write back what was there could undo the store of another invocation.
; passes: linearize
; unchanged
%g: ptr<Workgroup, u32> = global
fn %f(%c: bool, %x: u32) {
  if %c {
    store %g, %x
    exit
  } else { exit }
  return
}
