// passes: expand
// leaves: -is_helper
// unchanged
#version 450
#extension GL_EXT_demote_to_helper_invocation : require
layout(location = 0) out float shade;
void main() { shade = float(helperInvocationEXT()); }
