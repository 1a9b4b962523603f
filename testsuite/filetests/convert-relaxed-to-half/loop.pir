; The sum stays a half all round the loop, and small numbers are exact.
; passes: convert-relaxed-to-half
; input: 4
; expect: 12
; check: : f16 =
; check: f16(3.0)
; spirv: Float16
; spirv-not: RelaxedPrecision
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
$Words = struct @Block { array<u32, stride 4> @Offset(0) }
%words: ptr<StorageBuffer, $Words> = global @DescriptorSet(0) @Binding(0)
fn %main() {
  %first = access %words, 0u, 0u
  %n = load %first
  %sum: f32 = loop<out> (%i: u32 = 0u, %s: f32 @relaxed = 0.0) {
    %done = uge %i, %n
    if %done { exit<out> %s } else { exit }
    continue
  } continuing {
    %i2 = iadd %i, 1u
    %s2 = fadd %s, 3.0 @relaxed
    next %i2, %s2
  }
  %whole: u32 = ftou %sum
  store %first, %whole
  return
}
