// The evaluator's built-in functions, each where it is defined.
#version 450
layout(local_size_x = 1) in;
layout(binding = 0) readonly buffer Given { vec4 x, y, z; mat3 m; uvec4 u; ivec4 s; };
layout(binding = 1) buffer Floats { vec4 f[32]; };
layout(binding = 2) buffer Words { uvec4 w[8]; };

void main() {
    vec4 unit = fract(x * 0.37 + 0.11) * 1.8 - 0.9, above = abs(y) + 0.25, whole;
    ivec4 exponent;
    f[0] = sin(x) + 2.0 * cos(y);
    f[1] = tan(unit) + atan(x) + atan(y, above);
    f[2] = asin(unit) + 2.0 * acos(unit);
    f[3] = sinh(unit) + 2.0 * cosh(unit) + 3.0 * tanh(x);
    f[4] = asinh(x) + acosh(above + 1.0) + atanh(unit);
    f[5] = exp(unit) + exp2(unit) + log(above) + 2.0 * log2(above);
    f[6] = pow(above, unit) + sqrt(above) + inversesqrt(above);
    f[7] = floor(x) + 3.0 * ceil(y) + 9.0 * trunc(z) + 27.0 * roundEven(x * 2.0);
    f[8] = sign(x) + step(x, y) + mod(x + 0.013, above);
    f[9] = smoothstep(-above, above, x) + mix(x, y, z) + fma(x, y, z);
    f[10] = radians(x) + degrees(y) + clamp(z, -0.5, 1.5) + min(x, y) - max(y, z);
    f[11] = modf(x, whole) + 3.0 * whole;
    f[12] = frexp(above, exponent) + vec4(exponent) + ldexp(x, s);
    f[13] = vec4(length(x), distance(x, y), dot(x, z), determinant(m));
    f[14] = normalize(above) + reflect(x, unit) + faceforward(x, above, unit);
    f[15] = refract(normalize(unit), normalize(above), 0.8) + vec4(cross(x.xyz, y.xyz), 0.0);
    mat3 steady = m * 0.03 + mat3(1.0);
    f[16] = vec4(inverse(steady) * x.xyz + y.xyz * transpose(m * steady), outerProduct(x, y)[1].z);
    f[17] = unpackUnorm4x8(u.x * 0x01234567u) + unpackSnorm4x8(u.y * 0x89abcdefu);
    f[18] = vec4(unpackUnorm2x16(u.x * 0x01234567u) + unpackSnorm2x16(u.z * 0x89abcdefu), unpackHalf2x16(0x3c00c500u + u.w));
    w[0] = uvec4(packUnorm4x8(vec4(u) / 255.0), packSnorm4x8(vec4(-s) / 127.0), packUnorm2x16(vec2(u) / 65535.0), packHalf2x16(vec2(s)));
    w[1] = bitfieldInsert(u, ~u, 4, 9) + bitfieldReverse(u) + uvec4(bitfieldExtract(-s, 1, 5));
    w[2] = uvec4(findLSB(u) + 8 * findMSB(u) + 64 * findMSB(-s) + 512 * bitCount(-s));
    umulExtended(~u, u.yzwx, w[3], w[4]);
    w[5] = uaddCarry(~u, u.wzyx, w[6]);
    w[7] = uvec4(-s / 2 + clamp(s, 1, 2) + sign(-s) + (-s >> 1));
}
