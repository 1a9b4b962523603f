// glslang writes a matrix of integers, and leaves out the argument for a buffer's counter.
RWStructuredBuffer<int4> rows;

int4 first(RWStructuredBuffer<int4> from, int index) { return from[index]; }

float4 main(int index : INDEX) : SV_Target {
    int2x4 both = int2x4(first(rows, 0), first(rows, 1));
    return both[index];
}
