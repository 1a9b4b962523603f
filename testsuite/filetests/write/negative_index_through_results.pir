; A result that needs no phi must not turn an index into a negative constant. A signed specialization
; constant can become one too.
; spirv: OpCopyObject %int %int_n1
; spirv: OpPhi %int %int_n2
; spirv: OpCopyObject %int %offset
; input: 0 5
; expect: 0 5
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$B = struct @Block { array<u32, stride 4> @Offset(0) }
%b: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
%offset = spec 1i @SpecId(0)
fn %main() {
  %first = access %b, 0u, 0u
  %n = load %first
  %is_set = ine %n, 0u
  %from_scope: i32 = scope { exit -1i }
  %from_if: i32 = if %is_set { exit -2i } else { exit -2i }
  if %is_set {
    %x = access %b, 0u, %from_scope
    %y = access %b, 0u, %from_if
    %z = access %b, 0u, %offset
    store %x, 1u
    store %y, 2u
    store %z, 3u
    exit
  } else { exit }
  return
}
