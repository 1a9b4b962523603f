; With no preshader to take the reciprocal, it would be one more op for each pixel.
; passes: share
; unchanged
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
  %1 = fdiv %x, %u
  store %out, %1
  return
}
