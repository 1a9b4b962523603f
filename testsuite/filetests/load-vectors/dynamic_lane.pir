; passes: load-vectors
; unchanged
%v: ptr<Private, vec4<f32>> = global
fn %f(%i: u32) -> f32 {
  %p = access %v, %i
  %x = load %p
  return %x
}
