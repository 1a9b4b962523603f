; passes: dce
entry Fragment %main "main" %in, %idle, %out
mode %main OriginUpperLeft
%in: ptr<Input, vec2<f32>> = global @Location(0)
%idle: ptr<Input, f32> = global @Location(1)      ; check: %idle
%out: ptr<Output, f32> = global @Location(0)
%spare: ptr<UniformConstant, sampler> = global @DescriptorSet(0) @Binding(0)   ; check-not: %spare
%unread: ptr<Private, f32> = global                ; check-not: %unread
fn %uncalled() { return }                          ; check-not: %uncalled
fn %main() {
  %v = load %in
  %lane = sin 1.0                                  ; check-not: sin
  %w = insert %lane, %v, 1
  %u = fmul %w, %w
  %x = extract %u, 0
  store %unread, %x
  store %out, 5.0                                  ; check-not: 5.0
  store %out, %x                                   ; check: store %out, %x
  return
}
