// Structs, arrays and matrices in variables, passed by value and by reference.
// input: 1 5 0 0 0 0
// expect: 1 5 12 8 26 3
#version 450
layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { uint w[]; };

struct Cell { uvec2 pair; uint list[3]; };

void grow(inout Cell cell, uint by) {
    cell.list[w[0]] += by;
    cell.pair = cell.pair.yx + by;
}

void main() {
    Cell cell = Cell(uvec2(1, 3), uint[](2, 7, 4));
    Cell before = cell;
    grow(cell, w[1]);
    w[2] = cell.list[1];
    w[3] = cell.pair[w[0] - 1];
    mat2 twice = mat2(2.0);
    twice[w[0]][0] = 1.0;
    w[4] = uint((twice * vec2(cell.pair)).x) + before.list[2];
    w[5] = before.pair.y;
}
