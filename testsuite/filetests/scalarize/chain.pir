; Nothing is put together between the steps.
; passes: scalarize
fn %f(%v: vec2<f32>) -> vec2<f32> {
  %s = sin %v          ; check: extract %v, 0
                       ; check: extract %v, 1
                       ; check: sin %_
                       ; check: sin %_
  %c = cos %s          ; check: cos %_
                       ; check: cos %_
  return %c            ; check: construct %_, %_
}                      ; check-not: extract %s
