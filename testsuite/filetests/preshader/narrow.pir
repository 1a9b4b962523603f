; The block holds no 16-bit value, so this product stays in the shader, and is fused there.
; passes: flatten
; target: flat
; preshader
; finished
; check: mad
capability Shader
capability Int16
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$B = struct @Block { u32 @Offset(0) }
%buffer: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
%pushed: ptr<PushConstant, $B> = global
fn %main() {
  %p = access %buffer, 0u
  %q = access %pushed, 0u
  %x = load %p
  %u = load %q
  %short_x: u16 = uconvert %x
  %short_u: u16 = uconvert %u
  %product = imul %short_u, u16(3)
  %sum = iadd %product, %short_x
  %wide: u32 = uconvert %sum
  store %p, %wide
  return
}
