; The caller reads the variable again, so it may be an `inout` argument.
; passes: leaf-calls
; leaves: +noise
; unchanged
fn %noise(%at: ptr<Function, f32>) -> f32 {
  %x = load %at
  %y = sin %x
  return %y
}
fn %f(%a: f32) -> f32 {
  %argument: ptr<Function, f32> = var
  store %argument, %a
  %r: f32 = call %noise, %argument
  %after = load %argument
  return %after
}
