// A copy of the function would add more than the budget.
// passes: inline<budget=10>
// warning: some calls were kept
// check: call
// same
#version 450
layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { uint v[]; };
uint mixed(uint x) {
    x = (x ^ (x >> 16)) * 73244475u; x = (x ^ (x >> 15)) * 73244477u; x = (x ^ (x >> 14)) * 73244479u;
    x = (x ^ (x >> 13)) * 73244481u; x = (x ^ (x >> 12)) * 73244483u;
    return x;
}
void main() { v[1] = mixed(v[0]) + mixed(v[2]); }
