#version 460
// A debug printf has an effect, and stays.
// passes: strip-debug
// spirv: hello
#extension GL_EXT_debug_printf : require
void main() { debugPrintfEXT("hello"); }
