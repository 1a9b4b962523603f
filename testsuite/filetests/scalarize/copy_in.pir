; A leaf function keeps its signature, so it is given a copy, which is copied back.
; passes: scalarize
; leaves: +swap
; same
entry Fragment %main "main" %x, %out
mode %main OriginUpperLeft
%x: ptr<Input, f32> = global @Location(0)
%out: ptr<Output, f32> = global @Location(0)
fn %swap(%p: ptr<Function, vec2<f32>>) {     ; check: fn %swap(%p: ptr<Function, vec2<f32>>)
  %v = load %p
  %w = shuffle %v, %v, 1, 0
  store %p, %w
  return
}
fn %main() {
  %pair: ptr<Function, vec2<f32>> = var vec2<f32>(1.0, 2.0)   ; check: %pair_1: ptr<Function, f32> = var 2.0
  %second = access %pair, 1u
  %given = load %x
  store %second, %given
  call %swap, %pair                          ; check: call %swap
  %first = access %pair, 0u                  ; check: store %pair_0
  %found = load %first
  store %out, %found
  return
}
