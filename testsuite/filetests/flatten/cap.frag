// 64 by 64 copies are within the cap.
// passes: flatten
// finished
#version 450
layout(location = 0) in float x;
layout(location = 0) out float shade;
void main() {
    shade = x;
    for (int row = 0; row < 64; row++) for (int column = 0; column < 64; column++) shade = sin(shade);
}
