; A whole variable can be passed.
; passes: fix-func-call-param
; unchanged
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
  %list: ptr<Function, u32> = var 4u
  call %bump, %list
  %bumped = load %list
  %first = access %words, 0u, 0u
  store %first, %bumped
  return
}
