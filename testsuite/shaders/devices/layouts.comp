// Uniform and storage layouts, specialization constants, shared memory and atomics.
#version 450
layout(local_size_x_id = 0, local_size_x = 2, local_size_y = 2) in;
layout(constant_id = 1) const int COUNT = 2;
layout(constant_id = 2) const float GAIN = 0.5;
layout(constant_id = 3) const bool ADDS = true;
struct Item { vec3 place; float mass; mat2x3 turn; };
layout(binding = 0, std140) uniform Scene { layout(row_major) mat3x2 view; float weights[3]; Item first; } scene;
layout(binding = 1, std430) buffer Items { uint total; int least; uint swapped; Item items[]; };
layout(binding = 2, std430) buffer Many { float value; } many[2];
shared uint seen[COUNT + 1];

void main() {
    uint me = gl_LocalInvocationIndex, group = gl_WorkGroupID.x + gl_WorkGroupID.y;
    if (me == 0) for (int i = 0; i <= COUNT; i++) seen[i] = 0;
    barrier();
    atomicAdd(seen[me % COUNT], me + 1);
    barrier();
    atomicAdd(total, seen[1] + items.length());
    atomicMin(least, -int(gl_GlobalInvocationID.y));
    atomicCompSwap(swapped, 1, 77);
    if (me < 4) {
        Item item = items[4 * group + me];
        if (ADDS) item = scene.first;
        item.place.xy += scene.view * item.place * GAIN + scene.view[me % 3];
        item.mass *= scene.weights[me % 3];
        items[4 * group + me] = item;
    }
    if (me + group == 0) many[1].value += many[0].value;
}
