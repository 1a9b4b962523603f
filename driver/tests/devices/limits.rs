//! A shader runs at each limit of a device, and is refused by name just beyond it.

use crate::{Case, compute, fragment, glsl};

#[test]
fn shared_memory_counts_padding_and_specialized_lengths() {
    let source = compute(
        &[],
        "layout(constant_id = 0) const int N = 2;
        struct Item { float weight; vec3 place; bool is_set; };
        shared Item items[N];
        shared mat3 turn;
        void main() {
            items[words[0]].weight = 1;
            turn[words[0]] = vec3(2);
            words[0] = uint(items[0].weight + turn[0].x);
        }",
    );
    Case("a.comp", &source).needs("maxComputeSharedMemorySize", 112, 111);
    Case("a.comp --spec 0=10", &source).needs("maxComputeSharedMemorySize", 368, 367);
    Case("a.comp --spec 0=2000000000", &source).is_refused("", "is 64000000048");
}

#[test]
fn shared_blocks_alias_each_other() {
    let source = compute(
        &["EXT_shared_memory_block"],
        "shared Small { uint small[4]; };
        shared Large { uint large[16]; };
        void main() { small[words[0]] = 1; words[0] = large[words[0]]; }",
    );
    Case("a.comp", &source).needs("maxComputeSharedMemorySize", 64, 63);
}

#[test]
fn shared_memory_counts_small_floats() {
    let source = compute(
        &["EXT_bfloat16"],
        "shared bf16vec3 halves[100];
        void main() { words[0] = uint(float(halves[words[0]].x)); }",
    );
    let device = "VK_KHR_shader_bfloat16=1 shaderBFloat16Type=1 maxComputeSharedMemorySize=799";
    Case("a.comp", &source).is_refused(device, "shared memory is 800");
}

#[test]
fn a_shared_initializer_and_a_specialized_workgroup_need_their_features() {
    let source = compute(
        &["EXT_null_initializer"],
        "layout(local_size_x_id = 0) in;
        shared uint zero = {};
        void main() { words[0] = zero; }",
    );
    let case = Case("a.comp --target-env vulkan1.3", &source);
    case.needs("shaderZeroInitializeWorkgroupMemory", 1, 0);
    case.is_refused("maintenance4=0", "`maintenance4`");
}

#[test]
fn locations_share_their_limits_with_built_ins() {
    let source = fragment(
        &[],
        "layout(location = 5) in mat2x4 pair;
        void main() { colour = pair[1] + gl_FragCoord + float(gl_FrontFacing); }",
    );
    Case("a.frag", &source).needs("maxVertexOutputComponents", 32, 31);
    Case("a.frag", &source).needs("maxFragmentInputComponents", 33, 32);
}

#[test]
fn targets_and_resources_are_counted_together() {
    let source = fragment(
        &[],
        "layout(location = 2) out vec4 other;
        layout(binding = 0) readonly buffer Given { vec4 given; };
        layout(binding = 1) uniform samplerBuffer rows[2];
        void main() { colour = given; other = texelFetch(rows[1], 0); }",
    );
    let case = Case("a.frag", &source);
    case.needs("maxFragmentOutputAttachments", 3, 2);
    case.needs("maxFragmentCombinedOutputResources", 3, 2);
    case.needs("maxPerStageResources", 6, 5);
    case.needs("maxPerStageDescriptorSampledImages", 2, 1);
    case.needs("maxTexelBufferElements", 4, 3);
    case.needs("maxMemoryAllocationCount", 7, 6);
}

fn sampling(sampler: &str, expression: &str) -> String {
    let texture = format!("layout(binding = 0) uniform {sampler} t;");
    fragment(
        &[],
        &format!("{texture}\nvec2 at = vec2(0.5);\nvoid main() {{ colour = vec4({expression}); }}"),
    )
}

#[test]
fn offsets_have_one_range_for_gathers_and_one_for_the_rest() {
    for (expression, limit) in [
        ("textureOffset(t, at, ivec2(-5, 6), 1.0)", "TexelOffset"),
        ("textureGradOffset(t, at, at, at, ivec2(6, -5))", "TexelOffset"),
        ("texelFetchOffset(t, ivec2(1), 0, ivec2(6, -5))", "TexelOffset"),
        ("textureGatherOffset(t, at, ivec2(-5, 6))", "TexelGatherOffset"),
        (
            "textureGatherOffsets(t, at, ivec2[](ivec2(0), ivec2(1), ivec2(2, 6), ivec2(-5)))",
            "TexelGatherOffset",
        ),
    ] {
        let source = sampling("sampler2D", expression);
        let case = Case("a.frag", &source);
        case.runs(&format!("min{limit}=-5 max{limit}=6"));
        case.is_refused(&format!("min{limit}=-4"), &format!("`min{limit}`"));
        case.is_refused(&format!("max{limit}=5"), &format!("`max{limit}`"));
    }
}

#[test]
fn an_offset_is_checked_as_it_is_specialized() {
    let source = fragment(
        &[],
        "layout(binding = 0) uniform sampler2D t;
        layout(constant_id = 0) const int X = 1;
        void main() { colour = textureGatherOffset(t, vec2(0.5), ivec2(X, 0)); }",
    );
    Case("a.frag --spec 0=9", &source).needs("maxTexelGatherOffset", 9, 8);
}

#[test]
fn only_a_fragment_shader_that_may_store_needs_the_feature() {
    let with = |resource: &str, expression: &str| {
        fragment(&[], &format!("{resource};\nvoid main() {{ colour = vec4({expression}); }}"))
    };
    let buffer = with("layout(binding = 0) buffer B { uint n; }", "atomicAdd(n, 1)");
    Case("a.frag", &buffer).needs("fragmentStoresAndAtomics", 1, 0);
    Case("a.frag", &buffer).runs("vertexPipelineStoresAndAtomics=0");
    let image = with("layout(binding = 0, r32f) uniform image2D i", "imageLoad(i, ivec2(0))");
    Case("a.frag", &image).is_refused("fragmentStoresAndAtomics=0", "`fragmentStoresAndAtomics`");
    let read_only = with("layout(binding = 0) readonly buffer B { uint n; }", "n");
    Case("a.frag", &read_only).runs("fragmentStoresAndAtomics=0");
    Case("a.comp", &compute(&[], "void main() { words[0] = 1; }"))
        .runs("fragmentStoresAndAtomics=0");
}

const COMPUTE_STAGE: u32 = 0x20;
const BASIC_AND_VOTE: u32 = 0x3;

#[test]
fn subgroup_ops_need_their_stage_and_their_kind() {
    let extensions = ["KHR_shader_subgroup_arithmetic"];
    let drawn = fragment(&extensions, "void main() { colour = subgroupAdd(gl_FragCoord); }");
    let computed = compute(&extensions, "void main() { words[0] = subgroupAdd(words[0]); }");
    let only_compute = format!("subgroupSupportedStages={COMPUTE_STAGE}");
    Case("a.frag", &drawn).runs("");
    Case("a.frag", &drawn)
        .is_refused(&only_compute, "FRAGMENT among its `subgroupSupportedStages`");
    Case("a.comp", &computed).runs(&only_compute);
    let few = format!("subgroupSupportedOperations={BASIC_AND_VOTE}");
    Case("a.comp", &computed).is_refused(&few, "GroupNonUniformArithmetic");
}

#[test]
fn some_operands_of_subgroup_ops_need_a_feature() {
    let extensions = [
        "KHR_shader_subgroup_ballot",
        "KHR_shader_subgroup_rotate",
        "EXT_shader_explicit_arithmetic_types",
        "EXT_shader_subgroup_extended_types_int16",
    ];
    for (feature, needy, plain) in [
        ("shaderSubgroupExtendedTypes", "BroadcastFirst(uint16_t(x))", "BroadcastFirst(x)"),
        ("subgroupBroadcastDynamicId", "Broadcast(x, x)", "Broadcast(x, 0)"),
        ("shaderSubgroupRotateClustered", "ClusteredRotate(x, 1, 2)", "Rotate(x, 1)"),
    ] {
        let [needy, plain] = [needy, plain].map(|call| {
            compute(
                &extensions,
                &format!("void main() {{ uint x = words[0]; words[0] = subgroup{call}; }}"),
            )
        });
        let arguments = "a.comp --target-env vulkan1.2";
        Case(arguments, &needy).needs(feature, 1, 0);
        Case(arguments, &plain).runs(&format!("{feature}=0"));
    }
}

#[test]
fn a_device_with_several_subgroup_sizes_is_held_to_one() {
    let source = compute(
        &["KHR_shader_subgroup_basic"],
        "layout(local_size_x = 32) in;
        void main() { words[0] = gl_SubgroupSize; }",
    );
    let case = Case("a.comp", &source);
    assert_eq!(case.runs("maxSubgroupSize=64").count("require subgroups"), 1);
    assert_eq!(case.runs("").count("require subgroups"), 0);
    case.is_refused(
        "maxSubgroupSize=64 maxComputeWorkgroupSubgroups=1",
        "`maxComputeWorkgroupSubgroups`",
    );
    let plain = compute(&[], "void main() { words[0] = 1; }");
    assert_eq!(Case("a.comp", &plain).runs("maxSubgroupSize=64").count("require subgroups"), 0);
}

#[test]
fn a_block_needs_the_feature_that_its_offsets_call_for() {
    let with = |block: &str| {
        let main = "void main() { words[0] = uint(given[1].x); }";
        compute(&["EXT_scalar_block_layout"], &format!("{block};\n{main}"))
    };
    let scalar = with("layout(binding = 0, scalar) buffer B { vec3 given[2]; }");
    Case("a.comp", &scalar).needs("scalarBlockLayout", 1, 0);
    let standard = with("layout(binding = 0, std430) uniform B { vec2 given[2]; }");
    let neither = "scalarBlockLayout=0 uniformBufferStandardLayout=0";
    Case("a.comp", &standard).runs("scalarBlockLayout=0");
    Case("a.comp", &standard).is_refused(neither, "`uniformBufferStandardLayout`");
    Case("a.comp", &with("layout(binding = 0, scalar) uniform B { vec4 given[2]; }")).runs(neither);
}

#[test]
fn atomics_and_float_modes_need_the_feature_of_their_width() {
    let atomic = compute(
        &["EXT_shader_atomic_int64", "EXT_shader_explicit_arithmetic_types"],
        "shared uint64_t total;
        void main() { words[0] = uint(atomicAdd(total, 1ul)); }",
    );
    Case("a.comp", &atomic).needs("shaderSharedInt64Atomics", 1, 0);
    let rounding = glsl(
        &["EXT_spirv_intrinsics"],
        r#"spirv_execution_mode(extensions = ["SPV_KHR_float_controls"], capabilities = [4467], 4462, 32);
        void main() {}"#,
    );
    Case("a.comp", &rounding).needs("shaderRoundingModeRTEFloat32", 1, 0);
}

#[test]
fn a_linear_filter_needs_a_format_that_has_one() {
    let integers = sampling("isampler2D", "texture(t, at)");
    Case("a.frag", &integers).runs("");
    Case("a.frag --filter linear", &integers)
        .is_refused("", "`SAMPLED_IMAGE_FILTER_LINEAR` for the format R32G32B32A32_SINT");
    let floats = sampling("sampler2D", "textureLod(t, at, 0)");
    Case("a.frag", &floats).needs("SAMPLED_IMAGE_FILTER_LINEAR", 1, 0);
    Case("a.frag --filter nearest", &floats).runs("SAMPLED_IMAGE_FILTER_LINEAR=0");
}

#[test]
fn what_is_not_filtered_may_have_any_format() {
    let unfiltered = sampling("usampler2D", "texelFetch(t, ivec2(0), 0) + textureGather(t, at)");
    Case("a.frag --filter linear", &unfiltered).runs("");
    let compared = sampling("sampler2DShadow", "texture(t, vec3(at, 0.5))");
    Case("a.frag --filter linear", &compared).runs("SAMPLED_IMAGE_FILTER_LINEAR=0");

    let with = |expression: &str| {
        let declarations = "layout(binding = 0) uniform texture2D floats;
            layout(binding = 1) uniform utexture2D integers;
            layout(binding = 2) uniform sampler s;
            uvec4 look(utexture2D t, sampler by) { return texture(usampler2D(t, by), vec2(0)); }";
        let sum = format!("texture(sampler2D(floats, s), vec2(0)) + {expression}");
        fragment(
            &["EXT_samplerless_texture_functions"],
            &format!("{declarations}\nvoid main() {{ colour = {sum}; }}"),
        )
    };
    Case("a.frag --filter linear", &with("texelFetch(integers, ivec2(0), 0)")).runs("");
    Case("a.frag --filter linear", &with("look(integers, s)")).is_refused("", "`integers`: ");
}

#[test]
fn older_versions_of_vulkan_run_what_they_have() {
    let source = compute(&[], "void main() { words[0] = 1; }");
    Case("a.comp", &source).runs("minorVersion=1");
    Case("a.comp --target-env vulkan1.2", &source).runs("minorVersion=2");
    Case("a.comp --target-env vulkan1.3", &source).is_refused("minorVersion=2", "SPIR-V 1.6");
}

#[test]
fn newer_features_are_enabled_where_they_exist() {
    let source = compute(&[], "void main() { words[0] = 1; }");
    let device =
        "VK_KHR_shader_bfloat16=1 shaderBFloat16Type=1 VK_EXT_shader_float8=1 shaderFloat8=1";
    let mock = Case("a.comp", &source).runs(device);
    for line in [
        "enable VK_KHR_shader_bfloat16",
        "shaderBFloat16Type 1",
        "enable VK_EXT_shader_float8",
        "shaderFloat8 1",
        "bufferDeviceAddress 1",
    ] {
        assert_eq!(mock.count(line), 1, "{line}");
    }
}
