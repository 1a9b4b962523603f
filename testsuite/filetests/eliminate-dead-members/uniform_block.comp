#version 460
// The member that is read keeps its name and its offset.
// passes: eliminate-dead-members
// spirv: OpMemberName %Settings 0 "used"
// spirv: OpMemberDecorate %Settings 0 Offset 16
// spirv-not: OpMemberDecorate %Settings 1
layout(binding = 0) buffer Words { uint words[]; };
layout(binding = 1) uniform Settings { vec4 unused; uint used; float last; };
void main() { words[0] = used; }
