// The texture and the sampler each depend on a uniform, through an early return and a loop.
Texture2D day;
Texture2D night;
SamplerState sharp;
SamplerState soft;
cbuffer Settings { int hour; int passes; };

Texture2D sky() {
    if (hour > 18) return night;
    return day;
}

float4 main(float2 uv : TEXCOORD) : SV_Target {
    SamplerState how = sharp;
    float4 sum = 0;
    for (int i = 0; i < passes; i++) {
        Texture2D picture = sky();
        sum += picture.SampleLevel(how, uv, i);
        how = soft;
    }
    return sum;
}
