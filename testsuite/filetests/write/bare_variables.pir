; A workgroup variable has no layout, so a whole load is converted for the buffer that has one.
; spirv: OpCopyLogical
spirv 1.4
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$B = struct @Block { array<u32, 2u, stride 4> @Offset(0) }
%b: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
%w: ptr<Workgroup, array<u32, 2u, stride 4>> = global
fn %main() {
  store %w, null<array<u32, 2u, stride 4>>
  %all = load %w
  %p = access %b, 0u
  store %p, %all
  return
}
