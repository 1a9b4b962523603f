// needs: current-tools
// target-env: vulkan1.3
// passes: O
// spirv: OpExecutionModeId
// spirv: OpSpecConstant %uint 1
// spirv: OpTypeCooperativeMatrixKHR
#version 460
#extension GL_KHR_memory_scope_semantics : require
#extension GL_KHR_cooperative_matrix : require
#extension GL_NV_cooperative_matrix2 : require
#define Tile coopmat<int, gl_ScopeWorkgroup, 32, 8, gl_MatrixUseAccumulator>
const Tile SEVENS = Tile(7);
layout(local_size_x = 32, local_size_y_id = 4) in;
layout(binding = 1) buffer Cells { int cells[]; };
void main() { coopMatStore(SEVENS, cells, 4, 32, gl_CooperativeMatrixLayoutColumnMajor); }
