; The two are one type.
; passes: remove-duplicates
; check-not: $B
; check: %b: $A
$A = struct { f32, u32 }
$B = struct { f32, u32 }
fn %f(%a: $A, %b: $B) -> $B { return %b }
