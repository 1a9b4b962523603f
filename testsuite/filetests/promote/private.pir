; passes: promote
entry Fragment %main "main" %out
mode %main OriginUpperLeft
%out: ptr<Output, f32> = global @Location(0)
%gain: ptr<Private, f32> = global 2.0   ; check-not: Private
fn %main() {
  %g = load %gain
  store %out, %g                        ; check: store %out, 2.0
  return
}
