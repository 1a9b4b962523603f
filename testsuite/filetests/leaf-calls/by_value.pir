; A variable that only carries an argument gives way to its value, and the call is then pure.
; passes: leaf-calls
; leaves: +noise
; check: fn %noise(%at: f32)
; check: load %argument
; check: call %noise, %_ @pure
fn %noise(%at: ptr<Function, f32>) -> f32 {
  %x = load %at
  %y = sin %x
  return %y
}
fn %f(%a: f32) -> f32 {
  %argument: ptr<Function, f32> = var
  store %argument, %a
  %r: f32 = call %noise, %argument
  return %r
}
