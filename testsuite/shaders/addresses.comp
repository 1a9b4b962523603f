// A list of structs that point to each other, with narrow and wide members.
#version 450
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
layout(local_size_x_id = 3) in;
layout(constant_id = 0) const int STEPS = 4;

layout(buffer_reference) buffer Link;
layout(buffer_reference, std430) buffer Link { Link next; int64_t total; float16_t weight; uint8_t tag; };
layout(push_constant) uniform Start { Link first; };

void main() {
    Link link = first;
    for (int i = 0; i < STEPS * 2; i++) {
        link.total += int64_t(link.weight * 2.0hf) + int64_t(link.tag);
        if (link.tag == uint8_t(0)) break;
        link = link.next;
    }
}
