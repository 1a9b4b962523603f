// passes: flatten
// error: `control_barrier` cannot run under a mask
#version 450
layout(binding = 0) buffer Words { uint w[]; };
void main() {
    if (w[0] > 0) return;
    barrier();
}
