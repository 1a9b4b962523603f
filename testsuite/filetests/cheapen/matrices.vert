// Each matrix meets the vector, on whichever side that is, and whatever their shapes.
// passes: O,cheapen,dce
// same
// check-not: matrix_times_matrix
#version 450
layout(binding = 0) uniform Matrices { mat4 projection; mat3x4 view; mat2x3 model; };
layout(location = 0) in vec4 place;
layout(location = 0) out vec2 back;
void main() {
    gl_Position = projection * view * model * place.xy;
    back = place * (transpose(projection) * view * model);
}
