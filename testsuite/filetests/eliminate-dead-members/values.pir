; Constants, constructors and inserts lose the member too.
; passes: eliminate-dead-members
; input: 5 0
; expect: 5 7
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$Words = struct @Block { array<u32, stride 4> @Offset(0) }
%words: ptr<StorageBuffer, $Words> = global @DescriptorSet(0) @Binding(0)
$Pair = struct { f32, u32 }
fn %main() {
  %first = access %words, 0u, 0u
  %n = load %first
  %made: $Pair = construct 1.0, %n
  %changed = insert 3.0, %made, 0
  %a = extract %changed, 1
  %b = extract $Pair(2.0, 2u), 1
  %sum = iadd %a, %b
  %second = access %words, 0u, 1u
  store %second, %sum
  return
}
