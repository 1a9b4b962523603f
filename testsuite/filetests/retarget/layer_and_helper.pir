; target-env: vulkan1.1
; spirv: OpCapability ShaderViewportIndexLayerEXT
; spirv: OpIsHelperInvocationEXT
spirv 1.6
capability Shader
capability ShaderLayer
capability DemoteToHelperInvocation
entry Fragment %main "main" %layer
mode %main OriginUpperLeft
%layer: ptr<Input, i32> = global @BuiltIn(Layer) @Flat
%helper: ptr<Input, bool> = global @BuiltIn(HelperInvocation) @Volatile
fn %main() {
  demote
  %is = load %helper
  return
}
