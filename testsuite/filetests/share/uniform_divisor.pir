; The reciprocal goes to the preshader, which is printed after the shader.
; passes: share
; preshader
; check-not: fdiv %x
entry Fragment %main "main" %in, %out
mode %main OriginUpperLeft
$B = struct @Block { f32 @Offset(0) }
%pushed: ptr<PushConstant, $B> = global
%in: ptr<Input, f32> = global @Location(0)
%out: ptr<Output, f32> = global @Location(0)
fn %main() {
  %at = access %pushed, 0u
  %u = load %at
  %x = load %in
  %1 = fdiv %x, %u          ; check: fmul %x
  store %out, %1            ; check: fdiv 1.0, %_
  return
}
