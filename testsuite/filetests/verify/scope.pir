; error: uses %a, which is not in scope there
fn %f(%c: bool) -> f32 {
  if %c {
    %a = fneg 1.0
    exit
  } else { exit }
  return %a
}
