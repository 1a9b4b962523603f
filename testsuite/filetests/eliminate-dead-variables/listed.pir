; The entry point lists the input.
; passes: eliminate-dead-variables
; unchanged
entry Fragment %main "main" %which
mode %main OriginUpperLeft
%which: ptr<Input, u32> = global @Location(0) @Flat
fn %main() { return }
