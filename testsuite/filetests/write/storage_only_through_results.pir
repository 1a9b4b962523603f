; The byte is converted beside its load, and reaches the phi through two constructs that need none.
; spirv: OpLoad %uchar
; spirv: OpUConvert %uint
; spirv: OpPhi %uint
; spirv-not: OpPhi %uchar
spirv 1.5
capability Shader
capability StorageBuffer8BitAccess
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$B = struct @Block { u8 @Offset(0) }
%b: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
%c: bool = spec false @SpecId(0)
fn %main() {
  %p = access %b, 0u
  %outer: u8 = scope {
    %inner: u8 = scope {
      %byte = load %p
      exit %byte
    }
    exit %inner
  }
  %chosen: u8 = if %c { exit %outer } else { exit u8(7) }
  store %p, %chosen
  return
}
