; A loop passes one narrow parameter to itself, and exchanges two others. A fourth always gets the
; same value, and the continuing block reads the first.
; spirv: OpPhi %uint
; spirv-not: OpPhi %ushort
; input: 3 0x00070005 0
; expect: 3 0x00050007 0x00050009
capability Shader
capability StorageBuffer16BitAccess
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$B = struct @Block {
  u32 @Offset(0)
  array<u16, 4u, stride 2> @Offset(4)
}
%b: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
fn %main() {
  %count = access %b, 0u
  %first = access %b, 1u, 0u
  %second = access %b, 1u, 1u
  %third = access %b, 1u, 2u
  %fourth = access %b, 1u, 3u
  %n = load %count
  %x0 = load %first
  %y0 = load %second
  loop<out> (%i: u32 = 0u, %same: u16 = u16(9), %x: u16 = %x0, %y: u16 = %y0, %fixed: u16 = %x0) {
    store %first, %x
    store %second, %y
    store %third, %same
    store %fourth, %fixed
    %done = uge %i, %n
    if %done { exit<out> } else { exit }
    continue %x, %y
  } continuing (%x1: u16, %y1: u16) {
    %i1 = iadd %i, 1u
    next %i1, %same, %y1, %x1, %x0
  }
  return
}
