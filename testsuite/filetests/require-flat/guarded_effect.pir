; The error names what keeps the branch.
; passes: require-flat
; error: a store to Workgroup memory cannot run under a mask
%g: ptr<Workgroup, u32> = global
fn %f(%c: bool, %x: u32) {
  if %c {
    store %g, %x
    exit
  } else { exit }
  return
}
