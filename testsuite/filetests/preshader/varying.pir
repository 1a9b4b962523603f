; Work on an input stays in the shader, and a bare load of a uniform saves nothing. So there is no
; buffer of results.
; passes: preshader
; preshader
; check-not: %preshader
; check: sin %phase
entry Fragment %main "main" %in, %out
mode %main OriginUpperLeft
$Look = struct @Block { f32 @Offset(0) }
%look: ptr<Uniform, $Look> = global @DescriptorSet(0) @Binding(0)
%in: ptr<Input, f32> = global @Location(0)
%out: ptr<Output, f32> = global @Location(0)
fn %main() {
  %p = access %look, 0u
  %time = load %p
  %x = load %in
  %phase = fadd %time, %x
  %wave = sin %phase
  store %out, %wave
  return
}
