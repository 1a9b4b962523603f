; The semantic goes, and the name stays.
; passes: strip-reflect
; spirv: OpName %which
; spirv-not: UserSemantic
; spirv-not: OpExtension
extension "SPV_GOOGLE_hlsl_functionality1"
entry Fragment %main "main"
mode %main OriginUpperLeft
%which: ptr<Input, u32> = global @Location(0) @Flat @UserSemantic("INDEX")
fn %main() { return }
