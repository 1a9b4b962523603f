; passes: predicate
fn %f(%c: bool, %x: u32) -> u32 {
  %r: u32 = if %c {
    %a = udiv %x, 3u
    exit %a
  } else { exit 0u }
  return %r                  ; check: select %c, %a, 0u
}
