; Two sections, one of them conditional, become one round both.
; passes: place-interlock
; check: OpBeginInvocationInterlockEXT
; check: if
; check: store %colour
; check: store %colour
; check: OpEndInvocationInterlockEXT
entry Fragment %main "main"
mode %main OriginUpperLeft
mode %main PixelInterlockOrderedEXT
%colour: ptr<Output, vec4<f32>> = global @Location(0)
%which: ptr<Input, u32> = global @Location(0) @Flat
fn %main() {
  %n = load %which
  %is_first = ieq %n, 0u
  if %is_first {
    opaque OpBeginInvocationInterlockEXT
    store %colour, vec4<f32>(0.0)
    opaque OpEndInvocationInterlockEXT
    exit
  } else { exit }
  opaque OpBeginInvocationInterlockEXT
  store %colour, vec4<f32>(1.0)
  opaque OpEndInvocationInterlockEXT
  return
}
