// Replaces each of eight numbers with the sum of those up to it.
// input: 1 2 3 4 5 6 7 8
// expect: 1 3 6 10 15 21 28 36
#version 450

layout(local_size_x = 8) in;
layout(binding = 0) buffer Numbers { uint numbers[]; };
shared uint sums[8];

void main() {
    uint me = gl_LocalInvocationIndex;
    sums[me] = numbers[me];
    for (uint reach = 1; reach < 8; reach *= 2) {
        barrier();
        uint earlier = me >= reach ? sums[me - reach] : 0;
        barrier();
        sums[me] += earlier;
    }
    numbers[me] = sums[me];
}
