; The exit of the continuing block must stay a bare branch, so the conversion goes beside the load.
; spirv: OpLoad %uchar
; spirv: OpUConvert %uint
; spirv: OpLoopMerge
; spirv: OpUConvert %uchar
spirv 1.5
capability Shader
capability StorageBuffer8BitAccess
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$B = struct @Block { u8 @Offset(0) }
%b: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
%early: bool = spec false @SpecId(0)
%late: bool = spec true @SpecId(1)
fn %main() {
  %p = access %b, 0u
  scope<out> {
    %last: u8 = loop<trips> {
      %byte = load %p
      if %early { exit<out> } else { exit }
      continue %byte
    } continuing (%seen: u8) {
      if %late { exit<trips> %seen } else { exit }
      next
    }
    store %p, %last
    exit
  }
  return
}
