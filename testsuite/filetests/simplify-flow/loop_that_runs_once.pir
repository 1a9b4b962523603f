; A loop with no way to a second trip is its body, with the first values of its parameters.
; passes: simplify-flow
; check-not: loop
fn %f(%x: u32) -> u32 {
  %r: u32 = loop<out> (%i: u32 = %x) {
    %square = imul %i, %i    ; check: imul %x, %x
    exit<out> %square
  } continuing { next %i }
  return %r                  ; check: return %square
}
