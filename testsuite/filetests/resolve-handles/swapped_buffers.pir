; Two buffers change places on each trip of a loop, so the last store goes to the first.
; passes: resolve-handles
; input: 2 0
; expect: 2 9
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$Words = struct @Block { array<u32, stride 4> @Offset(0) }
%words: ptr<StorageBuffer, $Words> = global @DescriptorSet(0) @Binding(0)
%spare: ptr<StorageBuffer, $Words> = global @DescriptorSet(0) @Binding(1)
fn %main() {
  %first = access %words, 0u, 0u
  %n = load %first
  %last: ptr<StorageBuffer, $Words> = loop<out> (%i: u32 = 0u, %front: ptr<StorageBuffer, $Words> = %words, %back: ptr<StorageBuffer, $Words> = %spare) {
    %done = uge %i, %n
    if %done { exit<out> %front } else { exit }
    continue
  } continuing {
    %i2 = iadd %i, 1u
    next %i2, %back, %front
  }
  %second = access %last, 0u, 1u
  store %second, 9u
  return
}
