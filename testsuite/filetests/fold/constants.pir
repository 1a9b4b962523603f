; passes: fold
fn %wraps() -> u32 {
  %a = iadd 4294967295u, 3u
  return %a                  ; check: return 2u
}
fn %signed_by_op() -> u32 {
  %a = sdiv 4294967290u, 2u
  return %a                  ; check: return 4294967293u
}
fn %modulus() -> i32 {
  %a = smod -7i, 3i
  %b = srem -7i, 3i
  %c = imul %a, %b
  return %c                  ; check: return -2i
}
fn %ties() -> f32 {
  %a = round_even 2.5
  return %a                  ; check: return 2.0
}
fn %vectors() -> f32 {
  %a = dot vec2<f32>(1.0, 2.0), vec2<f32>(3.0, 4.0)
  return %a                  ; check: return 11.0
}
