; From SPIR-V 1.4 an entry point lists its resources too.
; passes: dce<keep=listed>
; unchanged
spirv 1.4
entry GLCompute %main "main" %words
mode %main LocalSize 1, 1, 1
$Words = struct @Block { array<u32, stride 4> @Offset(0) }
%words: ptr<StorageBuffer, $Words> = global @DescriptorSet(0) @Binding(0)
fn %main() { return }
