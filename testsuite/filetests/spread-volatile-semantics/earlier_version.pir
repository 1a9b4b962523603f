; Before 1.6 it does not change.
; passes: spread-volatile-semantics
; unchanged
entry Fragment %main "main"
mode %main OriginUpperLeft
%helper: ptr<Input, bool> = global @BuiltIn(HelperInvocation)
fn %main() {
  %is = load %helper
  return
}
