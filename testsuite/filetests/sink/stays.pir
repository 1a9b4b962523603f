; Nothing enters a loop, nothing that a derivative reads enters its branch, and a load does not pass a store.
; passes: sink
; unchanged
%g: ptr<Private, f32> = global
fn %f(%x: f32, %c: bool) -> f32 {
  %coordinate = cos %x
  %old = load %g
  store %g, %x
  if %c {
    %slope = ddx %coordinate
    %sum = fadd %slope, %old
    return %sum
  } else { exit }
  unreachable
}
fn %h(%y: f32) -> f32 {
  %invariant = sin %y
  %r: f32 = loop<out> (%s: f32 = 0.0) {
    %done = fgt %s, 9.0
    if %done { exit<out> %s } else { exit }
    continue
  } continuing {
    %s2 = fadd %s, %invariant
    next %s2
  }
  return %r
}
