; A decoration keeps the buffer that it names.
; passes: dce
; check: %counter: ptr
capability Shader
extension "SPV_GOOGLE_hlsl_functionality1"
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$Word = struct @Block { u32 @Offset(0) }
%counter: ptr<StorageBuffer, $Word> = global @DescriptorSet(0) @Binding(1)
%word: ptr<StorageBuffer, $Word> = global @DescriptorSet(0) @Binding(0) @CounterBuffer(%counter)
fn %main() {
  %first = access %word, 0u
  store %first, 1u
  return
}
