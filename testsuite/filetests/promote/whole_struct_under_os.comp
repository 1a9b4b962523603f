// `Os` promotes a struct whole, as `O` does. Splitting it first takes a phi for each member, which can be larger.
// passes: Os
// check: exit $Levels(1.0, 2.0, 3.0)
// same
#version 450
layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { float v[]; };
struct Levels { float outer; float inner; float spare; };
void main() {
    Levels levels = Levels(0.0, 0.0, 0.0);
    if (v[0] > 0.0) {
        v[4] = 1.0;
        levels = Levels(1.0, 2.0, 3.0);
    }
    v[1] = levels.outer; v[2] = levels.inner; v[3] = levels.spare;
}
