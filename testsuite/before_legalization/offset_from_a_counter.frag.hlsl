// The offset is a constant only once the loop is unrolled, and the loop is not marked.
Texture2D picture;
SamplerState how;

float4 tap(float2 uv, int2 offset) { return picture.Sample(how, uv, offset); }

float4 main(float2 uv : TEXCOORD) : SV_Target {
    float4 sum = 0;
    for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++) sum += tap(uv, int2(x, y));
    }
    return sum;
}
