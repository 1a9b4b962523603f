; The input is interpolated, and then its lanes are picked.
; passes: interpolate-fixup,dce
; check: at_centroid %tint
; check: shuffle
entry Fragment %main "main"
mode %main OriginUpperLeft
%colour: ptr<Output, vec4<f32>> = global @Location(0)
%tint: ptr<Input, vec4<f32>> = global @Location(0)
fn %main() {
  %loaded = load %tint
  %reversed = shuffle %loaded, vec4<f32>(0.0), 3, 2, 1, 0
  %centred: vec4<f32> = at_centroid %reversed
  store %colour, %centred
  return
}
