; The arm is safe to run, but costs more than `max`.
; passes: predicate<max=3>
; unchanged
fn %f(%c: bool, %x: f32) -> f32 {
  %r: f32 = if %c {
    %a = sin %x
    exit %a
  } else { exit %x }
  return %r
}
