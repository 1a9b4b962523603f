; The variable stays, and is not listed.
; passes: remove-unused-interface-variables
; check-not: "main" %which
; check: %which:
entry Fragment %main "main" %which
mode %main OriginUpperLeft
%which: ptr<Input, u32> = global @Location(0) @Flat
fn %main() { return }
