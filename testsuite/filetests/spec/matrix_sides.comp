// needs: current-tools
// passes: O
// spec: 0=16 1=16 2=0.5
// spirv: OpTypeCooperativeMatrixKHR %float %uint_3 %uint_16 %uint_16
// spirv-not: OpSpecConstant
// spirv-not: OpSpecConstantComposite
#version 460
#pragma use_vulkan_memory_model
#extension GL_KHR_memory_scope_semantics : require
#extension GL_KHR_cooperative_matrix : require
layout(constant_id = 0) const uint M = 8;
layout(constant_id = 1) const uint N = 8;
layout(constant_id = 2) const float FILL = 0.0;
layout(local_size_x = 32) in;
layout(binding = 0) buffer Data { float data[]; };
#define Tile(rows, columns) coopmat<float, gl_ScopeSubgroup, rows, columns, gl_MatrixUseAccumulator>
void main() {
    coopMatStore(Tile(M, N)(FILL), data, 0, 16, gl_CooperativeMatrixLayoutRowMajor);
    coopMatStore(Tile(N, M)(1.0), data, 256, 16, gl_CooperativeMatrixLayoutRowMajor);
}
