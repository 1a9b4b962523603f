// passes: flatten
// error: unroll-cap: 
#version 450
layout(location = 0) in float x;
layout(location = 0) out float shade;
void main() {
    shade = x;
    for (int row = 0; row < 64; row++) for (int column = 0; column < 65; column++) shade = sin(shade);
}
