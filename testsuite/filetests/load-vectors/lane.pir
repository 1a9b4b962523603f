; passes: load-vectors
; check: load %v
; check: extract %_, 2
%v: ptr<Private, vec4<f32>> = global
fn %f(%i: u32) -> f32 {
  %p = access %v, 2u
  %x = load %p
  return %x
}
