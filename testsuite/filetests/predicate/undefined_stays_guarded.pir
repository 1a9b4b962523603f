; A conversion and an open shift stay in their arms. A shift that cannot overshoot is run early.
; passes: predicate,hoist
fn %convert(%fits: bool, %x: f32) -> u32 {
  %r: u32 = if %fits {          ; check: if %fits
    %1: u32 = ftou %x           ; check: ftou
    exit %1
  } else { exit 0u }
  return %r
}
fn %shift(%small: bool, %x: u32, %n: u32) -> u32 {
  %r: u32 = if %small {         ; check: if %small
    %1 = shl %x, %n             ; check: shl
    exit %1
  } else { exit 0u }
  return %r
}
fn %masked(%any: bool, %x: u32, %n: u32) -> u32 {
  %r: u32 = if %any {
    %1 = bit_and %n, 31u
    %2 = shl %x, %1
    exit %2
  } else { exit 0u }
  return %r                     ; check: select %any
}
