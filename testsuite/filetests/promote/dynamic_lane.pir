; A vector is promoted even if it is indexed at run time.
; passes: promote
; check-not: var
fn %f(%start: vec4<f32>, %i: u32, %j: u32) -> f32 {
  %v: ptr<Function, vec4<f32>> = var
  store %v, %start
  %p = access %v, %i
  store %p, 1.0      ; check: insert_lane %start, 1.0, %i
  %q = access %v, %j
  %x = load %q       ; check: extract_lane %_, %j
  return %x
}
