// passes: O
// check-not: cascade
// check-not: switch
// input: 1
// expect: 14
#version 450
layout(local_size_x = 1) in;
layout(set = 0, binding = 0, std430) buffer Data { uint data[]; };
void scale(uint from) {
    switch (from) {
    case 0u: data[0] *= 5u;
    case 1u: data[0] *= 2u;
    case 2u: data[0] *= 7u; break;
    case 3u: data[0] *= 3u;
    }
}
void main() { scale(1u); }
