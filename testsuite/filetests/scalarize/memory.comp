// passes: scalarize
// no-fast-math
// same
// An array of vectors becomes arrays of scalars, and the buffer keeps its layout.
// check: array<vec3<f32>, stride 16>
// check: %last_1: ptr<Private, i32>
// check: %tile_0: ptr<Workgroup, array<f32, 4u>>
// check: %tile_2: ptr<Workgroup, array<f32, 4u>>
// check-not: ptr<Function, vec2
// check-not: ptr<Function, vec3
// check-not: ptr<Function, mat2x2
// check-not: ptr<Workgroup, vec3
// check-not: <f32> = construct
// check-not: <i32> = construct
#version 450
layout(local_size_x = 4) in;
layout(binding = 0) buffer Points { vec3 points[]; };
shared vec3 tile[4];
ivec2 last = ivec2(1, 2);
struct Frame { mat2 turn; vec3 places[2]; };
void main() {
    uint me = gl_LocalInvocationIndex;
    tile[me] = points[me];
    barrier();
    tile[0][me % 3] = me < 3 ? float(me) : 0.0;
    barrier();
    Frame frame = Frame(mat2(2.0), vec3[](tile[0], tile[3 - me])), copy = frame;
    copy.turn[me & 1][me >> 1] += 3.0;
    copy.places[me & 1][last[me & 1]] = 7.0;
    points[me] = copy.places[0] + copy.places[1] * dot(copy.turn * tile[1].xy, vec2(last));
}
