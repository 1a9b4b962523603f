; passes: O
%n = spec 4u @SpecId(0)
fn %f() -> u32 {
  %a = iadd %n, 1u           ; check: iadd %n, 1u
  return %a
}
