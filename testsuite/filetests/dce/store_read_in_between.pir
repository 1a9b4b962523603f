; The first store is not overwritten unread, since the load may be of the same element.
; passes: dce
; unchanged
$B = struct @Block { array<u32, stride 4> @Offset(0) }
%words: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
fn %f(%i: u32) -> u32 {
  %first = access %words, 0u, 0u
  %any = access %words, 0u, %i
  store %first, 1u
  %seen = load %any
  store %first, 2u
  return %seen
}
