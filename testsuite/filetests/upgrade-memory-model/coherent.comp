#version 460
// The marks move to the accesses, and device scope becomes that of the queue family.
// passes: upgrade-memory-model
// spirv: OpMemoryModel Logical Vulkan
// spirv: MakePointerVisible|NonPrivatePointer %uint_5
// spirv: MakePointerAvailable|NonPrivatePointer %uint_2
// spirv: OpAtomicIAdd %uint %_ %uint_5
// spirv-not: Coherent
layout(binding = 0) coherent buffer Words { uint words[]; };
shared uint tile;
void main() {
    tile = words[0];
    atomicAdd(words[1], 1);
}
