// Every kind of op on a subgroup, with all of it active and with a part. No result depends on a lane
// that is inactive.
#version 450
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_clustered : require
#extension GL_KHR_shader_subgroup_quad : require
#extension GL_KHR_shader_subgroup_rotate : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_shuffle_relative : require
#extension GL_KHR_shader_subgroup_vote : require
layout(local_size_x = 32) in;
layout(binding = 0) readonly buffer Source { int source[64]; };
struct Row { int words[64]; vec2 pairs[6]; };
layout(binding = 1) buffer Rows { Row rows[64]; };

uint row;
uint next = 0;
void put(int value) { rows[row].words[next++] = value; }
void put(uint value) { put(int(value)); }
void put(bool value) { put(int(value)); }

void main() {
    row = 32 * (gl_WorkGroupID.x + gl_WorkGroupID.y) + gl_LocalInvocationIndex;
    uint lane = gl_SubgroupInvocationID;
    int x = source[row] - 1;
    bool odd = (x & 1) != 0;

    put(lane + 100 * gl_SubgroupID + 10000 * gl_NumSubgroups + 1000000 * gl_SubgroupSize);
    put(gl_SubgroupEqMask.x); put(gl_SubgroupLtMask.x); put(gl_SubgroupLeMask.x);
    put(gl_SubgroupGtMask.x); put(gl_SubgroupGeMask.x);
    put(subgroupBroadcast(x, 3));
    put(subgroupShuffle(x, (3 * lane + 1) % gl_SubgroupSize));
    put(subgroupShuffleXor(x, 3));
    int up = subgroupShuffleUp(x, 2);
    put(lane >= 2 ? up : 0);
    int down = subgroupShuffleDown(x, 1);
    put(lane + 1 < gl_SubgroupSize ? down : 0);
    put(subgroupRotate(x, 3)); put(subgroupClusteredRotate(x, 1, 4));
    put(subgroupQuadBroadcast(x, 2)); put(subgroupQuadSwapHorizontal(x));
    put(subgroupQuadSwapVertical(x)); put(subgroupQuadSwapDiagonal(x));
    put(subgroupClusteredAdd(x, 4)); put(subgroupClusteredMax(x, 2));

    if (lane % 3 != 0) {
        put(subgroupElect()); put(subgroupBroadcastFirst(x));
        put(subgroupAll(x > -1)); put(subgroupAny(x > 2));
        put(subgroupAllEqual(x > 5)); put(subgroupAllEqual(vec2(1, x / 3)));
        put(subgroupAdd(x)); put(subgroupInclusiveAdd(x)); put(subgroupExclusiveAdd(x));
        put(subgroupMul(x | 1)); put(subgroupExclusiveMul(x));
        put(subgroupMin(x)); put(subgroupExclusiveMin(x)); put(subgroupExclusiveMin(uint(x)));
        put(subgroupMax(x)); put(subgroupExclusiveMax(x)); put(subgroupInclusiveMax(uint(x)));
        put(subgroupExclusiveAnd(x)); put(subgroupOr(x)); put(subgroupInclusiveXor(x));
        put(subgroupExclusiveAnd(odd)); put(subgroupInclusiveOr(odd)); put(subgroupXor(odd));
        uvec4 ballot = subgroupBallot(odd || lane == 1);
        put(ballot.x); put(subgroupInverseBallot(ballot)); put(subgroupBallotBitExtract(ballot, 2));
        put(subgroupBallotBitCount(ballot)); put(subgroupBallotInclusiveBitCount(ballot));
        put(subgroupBallotExclusiveBitCount(ballot));
        put(subgroupBallotFindLSB(ballot)); put(subgroupBallotFindMSB(ballot));
        vec2 pair = vec2(x, 0.5 * float(lane % 4));
        rows[row].pairs = vec2[](subgroupAdd(pair), subgroupExclusiveAdd(pair), subgroupMin(pair),
                                 subgroupInclusiveMax(pair), subgroupMax(pair), subgroupInclusiveMul(sign(pair)));
    }
    // Each trip has the invocations that are still in the loop.
    int total = 0;
    for (uint trip = 0; trip <= lane % 4; trip++) total += subgroupAdd(x);
    put(total);
}
