; The sum is a plain constant.
; passes: freeze-spec-const,fold-spec-const-op-composite
; check: store %first, 2u
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$Words = struct @Block { array<u32, stride 4> @Offset(0) }
%words: ptr<StorageBuffer, $Words> = global @DescriptorSet(0) @Binding(0)
%a = spec 1u @SpecId(3)
%b: u32 = spec_op OpIAdd, %a, 1u
fn %main() {
  %first = access %words, 0u, 0u
  store %first, %b
  return
}
