; A guard cannot test an undefined divisor, so the preshader has a number in its place.
; passes: preshader,dce
; preshader
; same
; check: entry GLCompute
; check: udiv
; check-not: undef
entry Fragment %main "main" %shade
mode %main OriginUpperLeft
$Look = struct @Block { u32 @Offset(0) }
%look: ptr<Uniform, $Look> = global @DescriptorSet(0) @Binding(0)
%shade: ptr<Output, u32> = global @Location(0)
fn %main() {
  %at = access %look, 0u
  %n = load %at
  store %shade, %n
  %never = ult %n, 0u
  if %never {
    %share = udiv %n, undef<u32>
    store %shade, %share
    exit
  } else { exit }
  return
}
