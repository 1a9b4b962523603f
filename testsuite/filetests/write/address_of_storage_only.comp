// The validator allows this cast only of a pointer type that was announced.
// passes: O
// spirv: OpTypeForwardPointer
// spirv: OpBitcast
#version 450
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_shader_16bit_storage : require
layout(local_size_x = 1) in;
layout(buffer_reference) buffer Wide { uint word; };
layout(buffer_reference) buffer Narrow { uint16_t low; };
layout(push_constant) uniform Push { Wide wide; };
void main() { wide.word = uint(Narrow(wide).low); }
