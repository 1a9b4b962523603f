; A result made by sinking an exit is defined inside the loop, and must not stand for a parameter.
; passes: simplify-flow
; check: loop
fn %f(%c: bool, %x: f32) -> f32 {
  %r: f32 = loop<out> (%v: f32 = %x) {
    %w: f32 = scope<inner> {
      if %c { exit<inner> 1.0 } else { exit }
      %y = fadd %v, 2.0
      exit %y
    }
    %done = fgt %w, 9.0
    if %done { exit<out> %w } else { exit }
    continue %w
  } continuing (%u: f32) { next %u }
  return %r
}
