; passes: fold
; unchanged
entry Vertex %main "main" %in, %out
%in: ptr<Input, vec4<f32>> = global @Location(0)
%out: ptr<Output, vec4<f32>> = global @BuiltIn(Position) @Invariant
fn %main() {
  %x = load %in
  %y = fdiv %x, vec4<f32>(3.0)
  store %out, %y
  return
}
