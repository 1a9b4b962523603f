; They differ in a member.
; passes: remove-duplicates
; unchanged
$A = struct { f32, u32 }
$B = struct { f32, i32 }
fn %f(%a: $A, %b: $B) -> $B { return %b }
