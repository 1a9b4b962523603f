// input: 0 0
// expect: 6 7
override GAIN: u32 = 2u;
struct Pair { a: vec2u, b: u32 }
@group(0) @binding(0) var<storage, read_write> words: array<u32>;
@compute @workgroup_size(1) fn main() {
    let no = (0u & 1u) != 0u;
    let pair = Pair(vec2(3u), 5u);
    let other = Pair(select(pair.a, Pair().a, vec2(no)), select(pair.b, Pair().b, no));
    words[0] = other.a.x * GAIN;
    words[1] = other.b + GAIN;
}
