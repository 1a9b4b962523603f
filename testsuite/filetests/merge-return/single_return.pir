; There is one return already.
; passes: merge-return
; unchanged
fn %f(%x: f32) -> f32 { return %x }
