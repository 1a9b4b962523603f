// Each op on each pair of 16 operands. The results of an op are hashed into one word.
#version 450
#extension GL_EXT_shader_explicit_arithmetic_types : require
layout(local_size_x = 1) in;
layout(binding = 0) buffer Hashes { uint hashes[32]; };

const uint64_t EDGES[16] = uint64_t[](
    0ul, 1ul, 3ul, 31ul, 32ul, 63ul, 0xfffffffful, 0x100000000ul,
    // A float rounds these up only if it sees their lowest bit, and a double the last.
    0x100000100000001ul, 0x8000008000000001ul, 0x8000000000000401ul,
    0x7ffffffffffffffful, 0x8000000000000000ul, 0xfffffffffffffffful, 0xffffffff00000007ul,
    0x123456789abcdef0ul);

uint next = 0u;

void put(uint64_t result) {
    uint pair = gl_WorkGroupID.x * 16u + gl_WorkGroupID.y;
    uint mixed = (uint(result) * 0x9e3779b1u) ^ (uint(result >> 32) * 0x85ebca6bu);
    atomicAdd(hashes[next++], (mixed ^ mixed >> 15) * (2u * pair + 1u));
}

void main() {
    uint64_t a = EDGES[gl_WorkGroupID.x];
    uint64_t b = EDGES[gl_WorkGroupID.y];
    int64_t signedA = int64_t(a);
    int64_t signedB = int64_t(b);
    uint64_t divisor = max(b, 1ul);
    int64_t signedDivisor = signedB == 0l || signedB == -1l ? -5l : signedB;
    put(a + b);
    put(a - b);
    put(a * b);
    put(a / divisor);
    put(a % divisor);
    put(uint64_t(signedA / signedDivisor));
    put(uint64_t(signedA % signedDivisor));
    put(uint64_t(-signedA) ^ (~a & b | a));
    put(a << (b & 63ul));
    put(a >> (b & 63ul));
    put(uint64_t(signedA >> (b & 63ul)));
    put(uint(a < b) | uint(a <= b) << 1 | uint(a > b) << 2 | uint(a >= b) << 3 | uint(a == b) << 4);
    put(uint(signedA < signedB) | uint(signedA <= signedB) << 1 | uint(signedA > signedB) << 2);
    put(uint64_t(clamp(signedA, -7l, max(signedB, 0l)) + abs(signedA) * sign(signedB)));
    put(floatBitsToUint(float(a)));
    put(floatBitsToUint(float(signedA)));
    put(doubleBitsToUint64(double(a)));
    put(doubleBitsToUint64(double(signedA)));
    put(uint64_t(float(a >> 1) * 1.5));
    put(uint64_t(int64_t(float(signedA) * 0.75)));
    put(uint64_t(double(a >> 1) * 1.5lf));
    put(uint64_t(int64_t(double(signedA) * 0.75lf)));
    put(uint64_t(int64_t(int16_t(signedA))) + uint64_t(uint8_t(b)));
    put(uint64_t(int64_t(float16_t(signedA % 1000l))));
    u64vec3 lanes = u64vec3(a, b, a ^ b).zxy * u64vec3(b) + 1ul;
    put(lanes[gl_WorkGroupID.x % 3u]);
    switch (int(a >> 60)) {
        case 8: put(packUint2x32(unpackUint2x32(b).yx)); break;
        default: put(b);
    }
}
