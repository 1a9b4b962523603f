; A variable that nothing reads after a branch gets no phi there, and one that is read does.
; passes: promote
fn %f(%c: bool, %x: f32) -> u32 {
  %scratch: ptr<Function, f32> = var 0.0
  %result: ptr<Function, u32> = var 0u
  if %c {                                   ; check: %_: u32 = if %c
    store %scratch, %x
    %read = load %scratch
    %bits: u32 = bitcast %read
    store %result, %bits
    exit                                    ; check: exit %bits
  } else { exit }
  %r = load %result
  return %r
}
; check-not: f32 = if
