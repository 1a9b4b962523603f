; A storage buffer may change before the extract.
; passes: reduce-load-size
; unchanged
$Pair = struct @Block { f32 @Offset(0), f32 @Offset(4) }
%pair: ptr<StorageBuffer, $Pair> = global @DescriptorSet(0) @Binding(0)
fn %f() -> f32 {
  %whole = load %pair
  %second = extract %whole, 1
  return %second
}
