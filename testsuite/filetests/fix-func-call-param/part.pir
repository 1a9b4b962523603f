; The element is copied in and out.
; passes: fix-func-call-param
; input: 0
; expect: 6
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$Words = struct @Block { array<u32, stride 4> @Offset(0) }
%words: ptr<StorageBuffer, $Words> = global @DescriptorSet(0) @Binding(0)
fn %bump(%p: ptr<Function, u32>) {
  %old = load %p
  %new = iadd %old, 1u
  store %p, %new
  return
}
fn %main() {
  %list: ptr<Function, array<u32, 2u>> = var array<u32, 2u>(4u, 5u)
  %part = access %list, 1u
  call %bump, %part
  %bumped = load %part
  %first = access %words, 0u, 0u
  store %first, %bumped
  return
}
