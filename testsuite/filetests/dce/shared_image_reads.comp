// Of three reads that nothing uses, only the one of a plain image goes.
// passes: O
// check: load %polled
// check: image_read
// check: access %joint
// check: image_read
// check-not: %plain
#version 450
layout(local_size_x = 1) in;
layout(binding = 0, r32f) uniform volatile image2D polled;
layout(binding = 1, r32f) uniform coherent image2D joint[2];
layout(binding = 2, r32f) uniform image2D plain;
void main() {
    imageLoad(polled, ivec2(1));
    imageLoad(joint[1], ivec2(2));
    imageLoad(plain, ivec2(3));
}
