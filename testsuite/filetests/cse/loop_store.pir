; A store late in a loop reaches a load early in its next trip.
; passes: cse
; unchanged
%g: ptr<Private, u32> = global
fn %f() {
  store %g, 0u
  loop<out> {
    %n = load %g
    %done = ugt %n, 9u
    if %done { exit<out> } else { exit }
    %more = iadd %n, 1u
    store %g, %more
    continue
  } continuing { next }
  return
}
