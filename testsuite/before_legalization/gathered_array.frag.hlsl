// A local array is filled from separate textures, and is indexed by a uniform.
Texture2D red;
Texture2D green;
Texture2D layers[8];
SamplerState how;
cbuffer Settings { int which; int layer; };

float4 main(float2 uv : TEXCOORD) : SV_Target {
    Texture2D all[3];
    all[0] = red;
    all[1] = green;
    all[2] = layers[layer];
    return all[which].Sample(how, uv);
}
