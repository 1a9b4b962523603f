// Cases fall through the default, past a break and out to the loop, and stay one switch.
// passes: O
// same
// check: cascade
// spirv: OpSwitch
// spirv-not: OpIEqual
// input: 6 0
// expect: 6 20325
#version 450
layout(local_size_x = 1) in;
layout(set = 0, binding = 0, std430) buffer Data { uint data[]; };
void main() {
    uint sum = 0u;
    for (uint i = 0u; i < data[0]; i++) {
        switch (i) {
        case 4u: sum += 10000u;
        default: sum += 1u;
        case 1u: if (sum > 10000u) break; sum += 20u;
        case 0u: sum += 100u; continue;
        case 2u: sum += 3u;
        case 3u: sum += 50u;
        }
        sum += 5000u * uint(i > 3u);
    }
    data[1] = sum;
}
