// The uniform factors meet first, and the rows of a stencil share one product that varies.
// passes: O,regroup-work,fold,cse,dce
// same
// input: 3 5 2 0 0 0 0 0 0 0 0 0
// expect: 3 5 2 0 0 3 4294967293 9 0 0 0 0
#version 450
layout(local_size_x = 1) in;
layout(push_constant) uniform Sizes { uint w, h, k; };
layout(binding = 0) buffer Words { uint v[]; };
void main() {
    uint y = gl_GlobalInvocationID.y;
    v[3] = y * w * h * k;
    v[4] = y * w;
    v[5] = (y + 1u) * w;
    v[6] = (y - 1u) * w;
    v[7] = (h - y - k) * w;
}
