; A half that two paths bring, or that is undefined on one, meets as a float.
; spirv: OpFConvert %float
; spirv: OpPhi %float
; spirv: OpFConvert %half
; spirv-not: OpUndef %half
; spirv-not: OpConstant %half
capability Shader
capability StorageBuffer16BitAccess
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$B = struct @Block {
  u32 @Offset(0)
  f16 @Offset(4)
  f16 @Offset(6)
}
%b: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
fn %main() {
  %count = access %b, 0u
  %from = access %b, 1u
  %to = access %b, 2u
  %n = load %count
  %h: f16 = switch %n {
    default { exit undef<f16> }
    case 1u { exit f16(2.0) }
    case 2u {
      %x = load %from
      exit %x
    }
  }
  store %to, %h
  store %from, f16(1.0)
  return
}
