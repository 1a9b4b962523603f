// A static variable and a returned struct carry resources between functions.
Texture2D day;
Texture2D night;
SamplerState how;
RWTexture2D<uint> counts[2];
cbuffer Settings { int hour; };

struct Material { Texture2D picture; float4 tint; };
static Texture2D current;

Material material() {
    Material made;
    made.picture = current;
    made.tint = 1;
    if (hour > 18) {
        made.picture = night;
        return made;
    }
    made.tint = 2;
    return made;
}

void count(RWTexture2D<uint> image) {
    uint old;
    InterlockedAdd(image[uint2(0, 0)], 1, old);
}

float4 main(float2 uv : TEXCOORD) : SV_Target {
    current = day;
    Material used = material();
    count(counts[hour & 1]);
    return used.picture.Sample(how, uv) * used.tint;
}
