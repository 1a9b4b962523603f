// Arithmetic on 64-bit integers. Each is a uvec2, with its low word in x.
#version 450

const double WORD = 4294967296.0lf;

uvec2 iadd(uvec2 a, uvec2 b) {
    uint low = a.x + b.x;
    return uvec2(low, a.y + b.y + uint(low < a.x));
}

uvec2 isub(uvec2 a, uvec2 b) { return uvec2(a.x - b.x, a.y - b.y - uint(a.x < b.x)); }
uvec2 ineg(uvec2 a) { return isub(uvec2(0), a); }

uvec2 imul(uvec2 a, uvec2 b) {
    uint high, low;
    umulExtended(a.x, b.x, high, low);
    return uvec2(low, high + a.x * b.y + a.y * b.x);
}

uvec2 bit_not(uvec2 a) { return ~a; }
uvec2 bit_and(uvec2 a, uvec2 b) { return a & b; }
uvec2 bit_or(uvec2 a, uvec2 b) { return a | b; }
uvec2 bit_xor(uvec2 a, uvec2 b) { return a ^ b; }
int bit_count(uvec2 a) { return bitCount(a.x) + bitCount(a.y); }

bool ieq(uvec2 a, uvec2 b) { return a == b; }
bool ine(uvec2 a, uvec2 b) { return a != b; }
bool ult(uvec2 a, uvec2 b) { return a.y == b.y ? a.x < b.x : a.y < b.y; }
bool slt(uvec2 a, uvec2 b) { return a.y == b.y ? a.x < b.x : int(a.y) < int(b.y); }
bool ugt(uvec2 a, uvec2 b) { return ult(b, a); }
bool sgt(uvec2 a, uvec2 b) { return slt(b, a); }
bool ule(uvec2 a, uvec2 b) { return !ult(b, a); }
bool sle(uvec2 a, uvec2 b) { return !slt(b, a); }
bool uge(uvec2 a, uvec2 b) { return !ult(a, b); }
bool sge(uvec2 a, uvec2 b) { return !slt(a, b); }

bool is_negative(uvec2 a) { return int(a.y) < 0; }
uint sign_word(uint word) { return uint(int(word) >> 31); }
uvec2 negated_if(bool condition, uvec2 a) { return mix(a, ineg(a), bvec2(condition)); }
uvec2 magnitude(uvec2 a) { return negated_if(is_negative(a), a); }

// A shift of a word by 32 is undefined, so the bits that cross between the words move in two steps.
uvec2 shl(uvec2 a, uint amount) {
    uint bits = amount & 31u;
    uint low = a.x << bits;
    uint high = a.y << bits | a.x >> 1 >> (31u - bits);
    return mix(uvec2(low, high), uvec2(0, low), bvec2(amount >= 32u));
}

// `high` is the high word once shifted, and `fill` is what comes in above it.
uvec2 shifted_right(uvec2 a, uint amount, uint high, uint fill) {
    uint bits = amount & 31u;
    uint low = a.x >> bits | a.y << 1 << (31u - bits);
    return mix(uvec2(low, high), uvec2(high, fill), bvec2(amount >= 32u));
}

uvec2 ushr(uvec2 a, uint amount) { return shifted_right(a, amount, a.y >> (amount & 31u), 0u); }

uvec2 sshr(uvec2 a, uint amount) {
    return shifted_right(a, amount, uint(int(a.y) >> (amount & 31u)), sign_word(a.y));
}

int top_bit(uvec2 a) { return a.y == 0u ? findMSB(a.x) : 32 + findMSB(a.y); }

// Long division, with a step for each bit that the quotient can have. It gives the quotient in xy
// and the remainder in zw.
uvec4 divide(uvec2 dividend, uvec2 divisor) {
    if ((dividend.y | divisor.y) == 0u) {
        return uvec4(dividend.x / divisor.x, 0, dividend.x % divisor.x, 0);
    }
    uvec2 quotient = uvec2(0);
    uvec2 remainder = dividend;
    for (int bit = top_bit(dividend) - top_bit(divisor); bit >= 0; bit--) {
        uvec2 multiple = shl(divisor, uint(bit));
        quotient = shl(quotient, 1u);
        if (uge(remainder, multiple)) {
            remainder = isub(remainder, multiple);
            quotient.x |= 1u;
        }
    }
    return uvec4(quotient, remainder);
}

uvec2 udiv(uvec2 a, uvec2 b) { return divide(a, b).xy; }
uvec2 umod(uvec2 a, uvec2 b) { return divide(a, b).zw; }

uvec2 sdiv(uvec2 a, uvec2 b) {
    return negated_if(is_negative(a ^ b), udiv(magnitude(a), magnitude(b)));
}

// It has the sign of the dividend.
uvec2 srem(uvec2 a, uvec2 b) { return negated_if(is_negative(a), umod(magnitude(a), magnitude(b))); }

// It has the sign of the divisor.
uvec2 smod(uvec2 a, uvec2 b) {
    uvec2 remainder = srem(a, b);
    return remainder != uvec2(0) && is_negative(a ^ b) ? iadd(remainder, b) : remainder;
}

uint uconvert(uvec2 a) { return a.x; }
uint sconvert(uvec2 a) { return a.x; }
uvec2 uconvert(uint a) { return uvec2(a, 0); }
uvec2 sconvert(uint a) { return uvec2(a, sign_word(a)); }

// The top 32 bits, with the lowest set if any bit below them is, round as the whole does.
float to_float(uvec2 a) {
    uint dropped = uint(findMSB(a.y) + 1);
    uvec2 top = ushr(a, dropped);
    uint sticky = uint(shl(top, dropped) != a);
    precise float scaled = float(top.x | sticky) * uintBitsToFloat((127u + dropped) << 23);
    return scaled;
}

float signed_to_float(uvec2 a) {
    return uintBitsToFloat(floatBitsToUint(to_float(magnitude(a))) | a.y & 0x80000000u);
}

// Both terms are exact, so only the sum rounds.
double to_double(uvec2 a) {
    precise double sum = double(a.y) * WORD + double(a.x);
    return sum;
}

double signed_to_double(uvec2 a) {
    precise double sum = double(int(a.y)) * WORD + double(a.x);
    return sum;
}

// The whole part of `significand * 2^exponent`.
uvec2 scaled_whole(uvec2 significand, int exponent) {
    return exponent >= 0 ? shl(significand, uint(exponent)) : ushr(significand, uint(min(-exponent, 63)));
}

// These take the fields of a float apart, and so ignore its sign.
uvec2 ftou(float a) {
    uint bits = floatBitsToUint(a);
    return scaled_whole(uvec2(bits & 0x7fffffu | 0x800000u, 0), int(bits >> 23 & 0xffu) - 150);
}

uvec2 ftou(double a) {
    uvec2 bits = unpackDouble2x32(a);
    return scaled_whole(uvec2(bits.x, bits.y & 0xfffffu | 0x100000u), int(bits.y >> 20 & 0x7ffu) - 1075);
}

uvec2 ftos(float a) { return negated_if(a < 0.0, ftou(a)); }
uvec2 ftos(double a) { return negated_if(a < 0.0lf, ftou(a)); }
