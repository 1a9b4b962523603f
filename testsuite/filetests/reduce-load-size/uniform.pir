; Only the member is loaded.
; passes: reduce-load-size
; check: access %pair, 1u
; check-not: extract
$Pair = struct @Block { f32 @Offset(0), f32 @Offset(4) }
%pair: ptr<Uniform, $Pair> = global @DescriptorSet(0) @Binding(0)
fn %f() -> f32 {
  %whole = load %pair
  %second = extract %whole, 1
  return %second
}
