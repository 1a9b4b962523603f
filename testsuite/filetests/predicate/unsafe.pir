; A division, a dynamic index and a store may only run where the program runs them.
; passes: predicate<max=1000>
; unchanged
%list: ptr<Private, array<u32, 4u>> = global
%g: ptr<Private, u32> = global
fn %f(%c: bool, %x: u32) -> u32 {
  %r: u32 = if %c {
    %a = udiv 9u, %x
    exit %a
  } else { exit 0u }
  %s: u32 = if %c {
    %p = access %list, %x
    %b = load %p
    exit %b
  } else { exit %r }
  if %c {
    store %g, %s
    exit
  } else { exit }
  return %s
}
