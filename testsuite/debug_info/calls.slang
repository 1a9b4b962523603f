struct Light { float2 place; float power; };

float shade(Light light, float x) {
    if (x > light.power) {
        return x;
    }
    float lit = x * light.place.y;
    return lit;
}

[shader("fragment")]
float4 main(float2 uv : TEXCOORD) : SV_Target {
    Light light = { uv, 2.0 };
    float total = 0.0;
    for (int i = 0; i < int(uv.x); i++) {
        total += shade(light, total + 1.0);
    }
    return float4(total);
}
