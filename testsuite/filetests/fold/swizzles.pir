; passes: fold,dce
fn %undone(%v: vec3<f32>) -> vec3<f32> {
  %a = shuffle %v, %v, 2, 0, 1
  %b = shuffle %a, %a, 1, 2, 0
  return %b                  ; check: return %v
}
fn %gathered(%p: vec4<f32>, %s: f32) -> vec2<f32> {
  %a = insert %s, %p, 0
  %x = extract %a, 3
  %y = extract %a, 1
  %b: vec2<f32> = construct %x, %y   ; check: shuffle %p, %p, 3, 1
  return %b                  ; check-not: insert
}
