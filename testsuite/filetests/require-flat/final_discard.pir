; One last `if` that only discards is how a flat shader ends, and is accepted.
; passes: require-flat
; unchanged
entry Fragment %main "main" %in
mode %main OriginUpperLeft
%in: ptr<Input, f32> = global @Location(0)
fn %main() {
  %alpha = load %in
  %clear = flt %alpha, 0.5
  if %clear { kill } else { exit }
  return
}
