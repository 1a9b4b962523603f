; The input goes, and the output stays.
; passes: remove-unused-ports
; check: %colour
; check-not: %which
entry Fragment %main "main" %which, %colour
mode %main OriginUpperLeft
%which: ptr<Input, u32> = global @Location(0) @Flat
%colour: ptr<Output, vec4<f32>> = global @Location(0)
fn %main() { return }
