; From SPIR-V 1.6 a demotion changes it.
; passes: spread-volatile-semantics
; spirv: OpDecorate %helper Volatile
spirv 1.6
entry Fragment %main "main"
mode %main OriginUpperLeft
%helper: ptr<Input, bool> = global @BuiltIn(HelperInvocation)
fn %main() {
  %is = load %helper
  return
}
