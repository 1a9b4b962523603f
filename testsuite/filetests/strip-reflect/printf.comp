#version 460
// It is non-semantic, and goes with its extension.
// passes: strip-reflect
// spirv-not: OpExtInst
// spirv-not: OpExtension
#extension GL_EXT_debug_printf : require
void main() { debugPrintfEXT("hello"); }
