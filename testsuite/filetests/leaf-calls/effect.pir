; A call to a leaf that writes a global is not pure.
; passes: leaf-calls
; leaves: +log_value
; unchanged
%g: ptr<Private, f32> = global
fn %log_value(%x: f32) -> f32 {
  store %g, %x
  return %x
}
fn %f(%a: f32) -> f32 {
  %r: f32 = call %log_value, %a
  return %r
}
