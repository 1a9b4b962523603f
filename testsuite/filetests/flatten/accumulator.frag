// A loop over constants comes to its last value: counters in lockstep, an array, steps up and down.
// passes: flatten
// no-fast-math
// check: store %total, 158.0
#version 450
layout(location = 0) out float total;
const float WEIGHTS[3] = float[](1, 2, 4);
void main() {
    float sum = 0.0;
    for (int i = 0, j = 10; i < WEIGHTS.length(); i++, j -= 2) sum += WEIGHTS[i] * j;
    for (uint down = 9u; down > 1u; down -= 3u) sum += down;
    for (int row = 0; row < 5; row++) for (int column = 0; column < row; column++) sum += 9.0;
    total = sum;
}
