; There the mark is on the load.
; passes: spread-volatile-semantics
; spirv: OpLoad %bool %helper Volatile
spirv 1.6
memory_model Logical Vulkan
entry Fragment %main "main"
mode %main OriginUpperLeft
%helper: ptr<Input, bool> = global @BuiltIn(HelperInvocation)
fn %main() {
  %is = load %helper
  return
}
