; Another invocation may be writing the other lanes.
; passes: load-vectors
; unchanged
%v: ptr<Workgroup, vec4<f32>> = global
fn %f(%i: u32) -> f32 {
  %p = access %v, 2u
  %x = load %p
  return %x
}
