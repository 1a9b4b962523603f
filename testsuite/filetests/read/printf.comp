// passes: O
// spirv: NonSemantic.DebugPrintf
// spirv: "at %u"
// spirv: OpExtInst
#version 450
#extension GL_EXT_debug_printf : require
void main() { debugPrintfEXT("at %u", gl_GlobalInvocationID.x); }
