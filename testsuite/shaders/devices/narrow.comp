// Storage and arithmetic of 8 and 16 bits, and integer dot products.
#version 450
#extension GL_EXT_shader_explicit_arithmetic_types : require
#extension GL_EXT_integer_dot_product : require
layout(local_size_x = 8) in;
struct Item { i8vec4 bytes; u16vec2 shorts; f16vec2 halves; uint8_t tail; };
layout(binding = 0) readonly buffer Source { Item source[16]; };
struct Row { Item item; int dots[10]; };
layout(binding = 1) buffer Rows { Row rows[16]; };

void main() {
    uint index = 8 * (gl_WorkGroupID.x + gl_WorkGroupID.y) + gl_LocalInvocationIndex;
    Item item = source[index];
    i8vec4 a = item.bytes * int8_t(37) - int8_t(index * 29);
    u8vec4 b = u8vec4(a.wzyx) + item.tail * uint8_t(91);
    rows[index].item = Item(a >> 1, item.shorts * uint16_t(40000), item.halves * 0.5hf + 1.0hf, b.x);

    int packed = pack32(a);
    uint other = pack32(b);
    i16vec2 wide = i16vec2(item.shorts) * int16_t(-700);
    rows[index].dots = int[](
        dotEXT(a, a.yzwx), int(dotEXT(b, b.yzwx)), dotEXT(a, b), dotEXT(wide, wide.yx),
        dotPacked4x8EXT(packed, int(other)), int(dotPacked4x8EXT(uint(packed), other)),
        dotPacked4x8EXT(packed, other),
        dotPacked4x8AccSatEXT(packed, int(other), 0x7ffff000),
        int(dotPacked4x8AccSatEXT(uint(packed), other, 0xffff8000u)),
        dotPacked4x8AccSatEXT(packed, other, -0x7ffff000));
}
