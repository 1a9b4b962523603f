; The binding stays.
; passes: switch-descriptorset<from=0,to=4>
; spirv: DescriptorSet 4
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$Words = struct @Block { array<u32, stride 4> @Offset(0) }
%words: ptr<StorageBuffer, $Words> = global @DescriptorSet(0) @Binding(0)
fn %main() { return }
