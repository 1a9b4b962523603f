#version 450
layout(location = 0) in float brightness;
layout(location = 0) out float shade;

void main() {
    shade = pow(abs(brightness), 2.0);
}
