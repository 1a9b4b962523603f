; The literals of a 64-bit switch are two words, and are no ids.
; passes: compact-ids
; input: 1
; expect: 5
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$Words = struct @Block { array<u32, stride 4> @Offset(0) }
%words: ptr<StorageBuffer, $Words> = global @DescriptorSet(0) @Binding(0)
fn %main() {
  %first = access %words, 0u, 0u
  %n = load %first
  %wide: u64 = uconvert %n
  %picked: u32 = switch %wide {
    default { exit 6u }
    case u64(1) { exit 5u }
  }
  store %first, %picked
  return
}
