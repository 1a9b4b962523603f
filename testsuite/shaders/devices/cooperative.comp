// Cooperative matrices in both layouts, from buffers and from shared memory of another type. No
// result depends on which invocation holds a component.
#version 450
#extension GL_KHR_cooperative_matrix : require
#extension GL_KHR_memory_scope_semantics : require
#extension GL_KHR_shader_subgroup_basic : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
layout(local_size_x = 32) in;
layout(binding = 0) readonly buffer Halves { float16_t halves[256]; };
layout(binding = 1) readonly buffer Words { uint words[64]; };
layout(binding = 2) buffer Floats { float floats[256]; };
layout(binding = 3) buffer Sums { int sums[128]; };
shared f16vec4 tile[32];
shared uint bytes[32];

const int ROWS = gl_CooperativeMatrixLayoutRowMajor;
const int COLUMNS = gl_CooperativeMatrixLayoutColumnMajor;
#define MATRIX(component, use) coopmat<component, gl_ScopeSubgroup, 8, 8, use>

void main() {
    uint index = gl_LocalInvocationIndex;
    tile[index] = f16vec4(index % 5, -1, halves[index], index / 8);
    bytes[index] = words[index] * 0x3d17a9c5u + index * 0x01fe0380u;
    barrier();
    if (gl_SubgroupID != 0 || gl_WorkGroupID != uvec3(0)) return;

    MATRIX(float16_t, gl_MatrixUseA) a;
    MATRIX(float16_t, gl_MatrixUseB) b;
    coopMatLoad(a, halves, 8, 16, ROWS);
    coopMatLoad(b, tile, 2, 2, COLUMNS);
    MATRIX(float, gl_MatrixUseAccumulator) c = MATRIX(float, gl_MatrixUseAccumulator)(0.25);
    c = coopMatMulAdd(a, b, c);
    coopMatStore(c, floats, 0, 8, ROWS);
    for (int i = 0; i < c.length(); i++) c[i] = max(c[i], 4.0);
    coopMatStore(-(c * 0.5 + c), floats, 64, 12, COLUMNS);

    MATRIX(int8_t, gl_MatrixUseA) p;
    MATRIX(int8_t, gl_MatrixUseB) q;
    coopMatLoad(p, bytes, 0, 2, ROWS);
    coopMatLoad(q, bytes, 16, 2, ROWS);
    MATRIX(int, gl_MatrixUseAccumulator) sum = coopMatMulAdd(p, q, MATRIX(int, gl_MatrixUseAccumulator)(-7));
    coopMatStore(sum, sums, 0, 8, ROWS);
    coopMatStore(MATRIX(float, gl_MatrixUseAccumulator)(sum), floats, 192, 8, ROWS);
}
