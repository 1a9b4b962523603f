; Two blocks fall into `last`, which no switch of SPIR-V allows.
; input: 1
; expect: 31
planish 2
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$B = struct @Block { u32 @Offset(0) }
%b: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
fn %main() {
  %p = access %b, 0u
  %n = load %p
  %r: u32 = cascade {
    switch %n {
      default { fallthrough<last> 0u }
      case 1u { fallthrough<one> }
      case 2u { fallthrough<two> }
    }
    unreachable
  } into<one> {
    fallthrough<last> 30u
  } into<two> {
    fallthrough<last> 40u
  } into<last> (%x: u32) {
    %y = iadd %x, %n
    exit %y
  }
  store %p, %r
  return
}
