// The conversion and the shift run on every path, so they get harmless operands where they did not.
// passes: flatten
// check: select %_, %_, 0.0
// check: ftou
// check: select %_, %_, 0u
// check: shl
#version 450
layout(local_size_x = 1) in;
layout(set = 0, binding = 0, std430) buffer Data { uint data[]; };
void main() {
    float x = uintBitsToFloat(data[0]);
    uint n = data[1], result = 0u;
    if (x < 16.0) result = uint(x);
    if (n < 32u) result <<= n;
    data[2] = result;
}
