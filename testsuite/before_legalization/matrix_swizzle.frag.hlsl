// glslang cannot read a swizzle of a matrix, and stores an integer to the vector. Nothing uses it.
float4 main(float3x3 basis : BASIS) : SV_Target {
    float3 diagonal = basis._11_22_33;
    return float4(basis[0], 1);
}
