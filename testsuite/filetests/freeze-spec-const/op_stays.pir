; The constant is plain, and what is computed from it is not yet.
; passes: freeze-spec-const
; check: spec_op OpIAdd, 1u, 1u
; check-not: SpecId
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
