#version 460
// A loop counter stays in its variable, and a variable with one store goes.
// passes: promote<stores=single>
// check: %i: ptr<Function, u32> = var
// check-not: %limit
layout(binding = 0) buffer Words { uint words[]; };
void main() {
    uint limit = words[0];
    for (uint i = 0; i < limit; i++) words[i + 1] = i;
}
