; %shared feeds a dead lane, and is live only for work that is hoisted. Without that lane the two
; conditions are one, both selects go, and the conversion is uniform too.
; passes: flatten
; preshader
; finished
entry Fragment %main "main" %x, %out, %other
mode %main OriginUpperLeft
$B = struct @Block { f32 @Offset(0) }
%pushed: ptr<PushConstant, $B> = global
%x: ptr<Input, f32> = global @Location(0)
%out: ptr<Output, i32> = global @Location(0)
%other: ptr<Output, f32> = global @Location(1)
fn %main() {
  %at = access %pushed, 0u
  %u = load %at
  %varying = load %x
  %c = flt %varying, 0.5
  %shared = flt %u, 0.5
  %picked = select %shared, 7.0, 3.0
  store %other, %picked
  %wave = sin %u
  %v: vec2<f32> = construct %wave, %u
  %first: vec2<bool> = construct %c, undef<bool>
  %second: vec2<bool> = construct %c, %shared
  %inner = select %second, %v, vec2<f32>(0.0)
  %outer = select %first, %inner, %v
  %lane = extract %outer, 0
  %whole: i32 = ftos %lane
  store %out, %whole
  return
}
