// Under -O, `a || b` becomes two comparisons and an `or`, and a branch with arithmetic stays.
// passes: O
// same
// check: sge
// check: sge
// check: or
// check: if
// check: imul
// check-not: slt
// check-not: select
#version 450
layout(local_size_x = 1) in;
layout(push_constant) uniform Size { int w, h; };
layout(binding = 0) buffer Words { int v[]; };
void main() {
    int x = v[0], y = v[1];
    if (x >= w || y >= h) x = x * y;
    v[2] = x;
}
