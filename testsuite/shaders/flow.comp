// Early returns from nested loops, fallthrough, and `continue` from inside a switch.
// input: 3 12 0 0 0 0
// expect: 3 12 304 99 1234 5
#version 450
layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { uint w[]; };

uint calls = 0;

uint factors(uint product) {
    calls++;
    for (uint a = 3; a < 6; a++) {
        for (uint b = a; b < 6; b++) {
            if (a * b == product) return a * 100 + b;
        }
    }
    return 99;
}

void main() {
    w[2] = factors(w[1]);
    w[3] = factors(w[0]);
    uint digits = 0;
    for (uint i = 0; i <= w[0]; i++) {
        switch (i) {
        case 0: digits = digits * 10 + 1;
        case 7: digits = digits * 10 + 2; break;
        case 1: continue;
        default: digits = digits * 10 + i + 1;
        }
        calls++;
    }
    w[4] = digits;
    w[5] = calls;
}
