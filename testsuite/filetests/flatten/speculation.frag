// An index and a divisor that would fault on the path not taken, or after a discard, are made safe.
// passes: flatten
// finished
// same
#version 450
layout(location = 0) flat in ivec2 given;
layout(location = 0) out int result;
layout(binding = 0) uniform Table { ivec4 rows[2]; };
layout(binding = 1) uniform isampler2D pictures[2];
void main() {
    int local[2] = int[](5, 6);
    result = 0;
    if (given.x >= 0 && given.x < 2) {
        local[given.x] = rows[given.x][given.x * 3];
        result = local[1 - given.x] + textureSize(pictures[given.x], 0).x;
    }
    if (given.y == 0) discard;
    result += 12 / given.y;
}
