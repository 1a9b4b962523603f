// Run-time `break`, `continue`, `return` and `switch`, in callees too, on every kind of value.
// passes: flatten
// no-fast-math
// finished
// same
// spirv-not: OpBranch
#version 450
layout(location = 0) in vec4 at;
layout(location = 0) out vec4 colour;
layout(location = 1) out float extra;
struct Hit { mat2 turn; float gaps[2]; };
int calls = 0;

Hit find(float from) {
    Hit hit = Hit(mat2(1.0), float[](0.0, 0.0));
    for (int i = 0; i < 6 && from < 2.5; i++) {
        calls++;
        from += at.y;
        if (from < 0.3) continue;
        if (from > 2.0) return Hit(mat2(at), hit.gaps);
        hit.gaps[i & 1] = from;
        if (fract(from) > 0.7) break;
        hit.turn *= from;
    }
    return hit;
}

void main() {
    extra = 1.0;
    Hit hit = at.w > 0.5 ? find(at.x) : find(at.z);
    switch (int(at.x * 2.0)) {
    case 0: colour = vec4(hit.turn); return;
    case 1: extra = hit.gaps[0];
    case 3: calls *= 2; break;
    default: extra += hit.gaps[1];
    }
    colour = vec4(calls);
}
