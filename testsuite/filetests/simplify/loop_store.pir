; The store before the loop decides nothing inside it, since a later trip sees the loop's own store.
; passes: simplify
; unchanged
%flag: ptr<Private, u32> = global
fn %f(%x: u32) {
  store %flag, 0u
  loop<out> {
    %seen = load %flag
    %is_set = ine %seen, 0u
    if %is_set { exit<out> } else { exit }
    store %flag, %x
    continue
  } continuing { next }
  return
}
