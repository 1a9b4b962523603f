; passes: fold,fuse
%word: ptr<Input, u32> = global
fn %open(%small: bool, %x: u32, %n: u32) -> bool {
  %1 = ushr %x, %n
  %2 = ine %1, 0u
  %3 = select %small, %2, false     ; check: select %small
  return %3
}
fn %closed(%c: bool) -> bool {
  %x = load %word
  %1 = ushr %x, 3u
  %2 = ine %1, 0u
  %3 = select %c, %2, false         ; check: and %c
  return %3
}
