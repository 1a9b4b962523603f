planish 3
spirv 1.3
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$Data = struct @Block { f32 @Offset(0) }
%data: ptr<StorageBuffer, $Data> = global @DescriptorSet(0) @Binding(0)
fn %main() {
  %place = access %data, 0u
  %x = load %place
  %first = acme.rcp %x
  %again = acme.rcp %x
  %quarter = acme.rcp 4.0
  %sum = fadd %first, %again
  %unused = acme.rcp %sum
  %result = fadd %sum, %quarter
  store %place, %result
  return
}
