// passes: flatten
// error: `atomic_add` cannot run under a mask
#version 450
layout(binding = 0) buffer Words { uint w[]; };
void main() { if (w[0] > 0) atomicAdd(w[1], 1); }
