; passes: cse,fold
; In the arm where an integer equals a constant, it is that constant. A float may be the other zero.
fn %f(%i: u32, %x: f32) -> u32 {
  %differs = ine %i, 3u
  %r: u32 = if %differs {
    %a = imul %i, %i                    ; check: imul %i, %i
    exit %a
  } else {
    %b = imul %i, %i                    ; check: exit 9u
    exit %b
  }
  %zero = feq %x, 0.0
  %s: u32 = if %zero {
    %bits: u32 = bitcast %x             ; check: bitcast %x
    exit %bits
  } else {
    exit %r
  }
  return %s
}
