// Brings a high-range picture into the range of a screen.
Texture2D scene : register(t0);
SamplerState bilinear : register(s1);
cbuffer Camera : register(b2) { float stops; };

float3 compress(float3 light) {
    return light / (1.0 + dot(light, float3(0.2126, 0.7152, 0.0722)));
}

float4 main(float2 uv : TEXCOORD0) : SV_Target {
    float3 light = scene.Sample(bilinear, uv).rgb * exp2(stops);
    return float4(pow(saturate(compress(light)), 1.0 / 2.2), 1.0);
}
