; These two turn on sample shading, though nothing reads them.
; passes: remove-unused-ports
; unchanged
capability Shader
capability SampleRateShading
entry Fragment %main "main" %sample, %each
mode %main OriginUpperLeft
%sample: ptr<Input, i32> = global @BuiltIn(SampleId) @Flat
%each: ptr<Input, f32> = global @Location(1) @Sample
fn %main() { return }
