; passes: cse
$B = struct @Block { array<u32, stride 4> @Offset(0) }
%one: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
%two: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(1)
fn %f(%i: u32) -> u32 {
  %p = access %one, 0u, 0u
  %q = access %one, 0u, 1u
  %any = access %one, 0u, %i
  %other = access %two, 0u, 5u
  store %p, 7u
  store %q, 8u
  %known = load %p           ; check-not: %known
  store %any, %known         ; check: store %any, 7u
  %after_index = load %p     ; check: %after_index = load
  store %other, %after_index
  %after_buffer = load %p    ; check: %after_buffer = load
  return %after_buffer
}
