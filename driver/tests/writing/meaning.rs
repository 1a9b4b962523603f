//! Each decoration, memory operand, built-in and barrier is kept in each language, or refused by name.

use super::common::Workspace;
use Outcome::*;

#[derive(Clone, Copy)]
enum Outcome {
    /// The text has this, and compiles again.
    Has(&'static str),
    /// The same, and it does not have the second.
    HasWithout(&'static str, &'static str),
    Warns(&'static str),
    Refused(&'static str),
}

const LANGUAGES: [&str; 4] = ["wgsl", "glsl", "hlsl", "msl"];

/// `outcomes` are those for WGSL, GLSL, HLSL and MSL. What is written must compute what `source` does.
#[track_caller]
fn expect(stage: &str, source: &str, outcomes: [Outcome; 4]) {
    let input = format!("a.{stage}");
    let workspace = Workspace::with(&[(&input, &format!("#version 460\n{source}"))]);
    for (language, outcome) in LANGUAGES.into_iter().zip(outcomes) {
        let output = format!("out.{stage}.{language}");
        let run = workspace.run(&format!("opt {input} -o {output}"));
        if let Refused(reason) = outcome {
            let stderr = run.exits(1).stderr;
            assert!(
                stderr.contains("error[target]") && stderr.contains(reason),
                "{language}: {stderr}"
            );
            continue;
        }
        let stderr = run.succeeds().stderr;
        let text = String::from_utf8(workspace.read(&output)).unwrap();
        let is_right = match outcome {
            Has(wanted) => text.contains(wanted),
            HasWithout(wanted, unwanted) => text.contains(wanted) && !text.contains(unwanted),
            Warns(warning) => stderr.contains(warning),
            Refused(_) => unreachable!(),
        };
        assert!(is_right, "{language}:\n{text}{stderr}");
        if language != "msl" {
            let compiler = if language == "hlsl" { " --hlsl-compiler slangc" } else { "" };
            workspace.run(&format!("opt {output}{compiler} --validate -o again.spv")).succeeds();
            let checked = workspace
                .run(&format!("check {input} --against {output}{compiler} --trials 6"))
                .succeeds();
            assert!(
                checked.stderr.contains("1 passed"),
                "{language}: {}{}",
                checked.text(),
                checked.stderr
            );
        }
    }
}

const WORDS: &str = "layout(local_size_x = 4) in; layout(binding = 0) buffer Words { uint w[]; };";

#[test]
fn precise() {
    let source = "layout(binding = 0) buffer B { float w[]; }; void main() { precise float whole = (w[0] + w[1]) - w[1]; w[2] = whole; }";
    let lost = Warns("has no `precise`");
    expect("comp", source, [lost, Has("precise float"), Has("precise float"), lost]);
}

#[test]
fn coherent_and_volatile() {
    let image = |qualifier| {
        format!(
            "layout(binding = 0, r32f) uniform {qualifier} image2D sums; void main() {{ imageStore(sums, ivec2(0), imageLoad(sums, ivec2(1)) + 1.0); }}"
        )
    };
    let refused = Refused("a coherent image");
    expect(
        "comp",
        &image("coherent"),
        [refused, Has("coherent uniform image2D"), Has("globallycoherent RWTexture2D"), refused],
    );
    let refused = Refused("a volatile image");
    expect(
        "comp",
        &image("volatile"),
        [refused, Has("volatile uniform image2D"), refused, refused],
    );

    let buffer = |qualifier| {
        format!(
            "{WORDS} layout(binding = 1) {qualifier} buffer Counts {{ uint counts[]; }}; void main() {{ w[0] = counts[0]; }}"
        )
    };
    let writable =
        HasWithout("globallycoherent RWByteAddressBuffer", "globallycoherent ByteAddressBuffer");
    expect(
        "comp",
        &buffer("coherent readonly"),
        [Has("@coherent"), Has("coherent buffer"), writable, Has("Metal 3.2")],
    );
    let refused = Refused("a volatile buffer");
    expect(
        "comp",
        &buffer("volatile"),
        [Has("@volatile"), Has("volatile buffer"), refused, refused],
    );
}

#[test]
fn the_vulkan_memory_model() {
    let model =
        "#extension GL_KHR_memory_scope_semantics : require\n#pragma use_vulkan_memory_model\n";
    let coherent = format!(
        "{model}layout(binding = 0) queuefamilycoherent buffer Words {{ uint w[]; }}; void main() {{ w[0] = w[1]; }}"
    );
    expect(
        "comp",
        &coherent,
        [Has("@coherent"), Has("coherent buffer"), Has("globallycoherent"), Has("coherent device")],
    );
    let release = format!(
        "{model}{WORDS} void main() {{ w[1] = 1u; atomicAdd(w[0], 1u, gl_ScopeQueueFamily, gl_StorageSemanticsBuffer, gl_SemanticsRelease); }}"
    );
    let refused = Refused("an atomic that acquires or releases");
    expect(
        "comp",
        &release,
        [refused, Has("memoryBarrierBuffer();"), Has("DeviceMemoryBarrier();"), refused],
    );
}

#[test]
fn demotion() {
    let source = |last| {
        format!(
            "#extension GL_EXT_demote_to_helper_invocation : require
            layout(location = 0) in float x; layout(location = 0) out float c; void main() {{ if (x < 0.25) demote; c = {last}; }}"
        )
    };
    let goes_on = HasWithout("discard;\n    }", "discard;\n        return");
    expect(
        "frag",
        &source("dFdx(x * x)"),
        [goes_on, HasWithout("demote;", "discard"), goes_on, Has("discard_fragment();\n    }")],
    );
    expect(
        "frag",
        &source("x"),
        [goes_on, HasWithout("discard;", "demote"), goes_on, Has("discard_fragment")],
    );
}

#[test]
fn fences() {
    let lone = format!(
        "{WORDS} void main() {{ if (gl_LocalInvocationIndex == 0u) {{ w[1] = 1u; memoryBarrierBuffer(); atomicAdd(w[0], 1u); }} }}"
    );
    let refused = Refused("a memory fence with no barrier beside it");
    expect(
        "comp",
        &lone,
        [
            refused,
            HasWithout("memoryBarrierBuffer();", " barrier()"),
            HasWithout("DeviceMemoryBarrier();", "Sync"),
            refused,
        ],
    );

    let beside = |qualifier, last| {
        format!(
            "layout(local_size_x = 4) in; layout(binding = 0) {qualifier} buffer Words {{ uint w[]; }};
            void main() {{ uint i = gl_LocalInvocationIndex; w[i] = i; memoryBarrierBuffer(); barrier(); {last}; }}"
        )
    };
    let glsl = Has("memoryBarrierBuffer();");
    let hlsl = Has("DeviceMemoryBarrier");
    expect(
        "comp",
        &beside("", "w[i + 4u] = w[3u - i]"),
        [Has("storageBarrier();"), glsl, hlsl, Has("mem_device")],
    );
    let refused = Refused("orders writes for other workgroups");
    expect("comp", &beside("coherent", "atomicAdd(w[8], 1u)"), [refused, glsl, hlsl, refused]);
}

#[test]
fn a_barrier_of_the_subgroup() {
    let source = format!(
        "#extension GL_KHR_shader_subgroup_basic : require\n{WORDS} void main() {{ subgroupBarrier(); w[0] = 1u; }}"
    );
    let glsl = HasWithout("subgroupBarrier();", " barrier();");
    expect(
        "comp",
        &source,
        [
            Has("subgroupBarrier();"),
            glsl,
            Refused("a barrier of Subgroup scope"),
            Has("simdgroup_barrier("),
        ],
    );
}

#[test]
fn built_ins() {
    let count = format!("{WORDS} void main() {{ w[0] = gl_NumWorkGroups.x; }}");
    expect(
        "comp",
        &count,
        [
            Has("num_workgroups"),
            Has("gl_NumWorkGroups"),
            Refused("`NumWorkgroups`"),
            Has("threadgroups_per_grid"),
        ],
    );
    let mask = "void main() { gl_SampleMask[0] = gl_SampleMaskIn[0] & 5; }";
    expect(
        "frag",
        mask,
        [
            Has("sample_mask"),
            Has("gl_SampleMask[0] = "),
            Has("SV_Coverage"),
            Has("[[sample_mask]]"),
        ],
    );
    let point = "void main() { gl_Position = vec4(gl_InstanceIndex); gl_PointSize = 3.0; }";
    let refused = Refused("`PointSize`");
    expect(
        "vert",
        point,
        [refused, Has("//   The draw's first instance"), refused, Has("[[point_size]]")],
    );
    let instance = "void main() { gl_Position = vec4(gl_InstanceIndex, gl_VertexIndex, 0, 1); }";
    expect(
        "vert",
        instance,
        [
            Has("instance_index"),
            Has("gl_InstanceID"),
            Has("first instance are zero"),
            Has("[[instance_id]]"),
        ],
    );
}

#[test]
fn decorations_of_outputs() {
    let invariant = "layout(location = 2) invariant out float fade; void main() { fade = 0.5; gl_Position = vec4(1); }";
    let refused = Refused("an invariant output other than the position");
    expect("vert", invariant, [refused, Has("#pragma STDGL invariant(all)"), refused, refused]);
    let captured = "layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out float fade; void main() { fade = 0.5; gl_Position = vec4(1); }";
    expect("vert", captured, [Refused("the decoration `Xfb"); 4]);
    let sparse = "layout(location = 5) flat in int n; layout(location = 3) in float x; layout(location = 2) out int c; void main() { c = n + int(x); }";
    expect(
        "frag",
        sparse,
        [Has("@location(5)"), Has("location = 5"), Has("SV_Target2"), Has("[[color(2)]]")],
    );
}

#[test]
fn textures() {
    let array =
        "layout(binding = 0) uniform sampler2D many[4]; layout(binding = 1) uniform sampler2D one;
        layout(location = 0) in vec2 uv; layout(location = 0) out vec4 c;
        void main() { c = texture(many[3], uv) + textureLod(one, uv, 0.0); }";
    let registers = HasWithout("one : register(t6)", "SampleLevelZero");
    expect(
        "frag",
        array,
        [
            Has("binding_array"),
            Refused("an array of textures"),
            registers,
            Has("an argument buffer"),
        ],
    );
    let both_ways = "layout(binding = 0) uniform texture2D depth; layout(binding = 1) uniform samplerShadow less; layout(binding = 2) uniform sampler plain;
        layout(location = 0) in vec3 at; layout(location = 0) out vec4 c;
        void main() { c = texture(sampler2DShadow(depth, less), at) + texture(sampler2D(depth, plain), at.xy); }";
    expect(
        "frag",
        both_ways,
        [
            Has("texture_depth_2d"),
            Refused("with and without a depth comparison"),
            Has("SampleCmp("),
            Has("depth2d"),
        ],
    );
}

#[test]
fn layouts() {
    let source = "struct Stop { vec3 colour; vec3 slope; };
        layout(binding = 0) uniform Scene { mat3 spin; float gain; mat4 views[2]; };
        layout(binding = 1) buffer Out { vec4 pad[3]; vec3 c; };
        layout(push_constant) uniform Push { uint which; };
        const Stop STOPS[2] = Stop[](Stop(vec3(1, 2, 3), vec3(4)), Stop(vec3(5), vec3(6, 7, 8)));
        void main() { c += spin * STOPS[which & 1u].slope * gain + (views[which & 1u] * pad[0]).xyz; }";
    let outcomes = [
        Has("immediate data"),
        Has("`_immediates_binding_cs`"),
        Has("The push constants: b2 in space 0"),
        Has("The push constants: buffer 2"),
    ];
    expect("comp", source, outcomes);
}

#[test]
fn specialization_constants() {
    let derived = format!(
        "{WORDS} layout(constant_id = 3) const uint TAPS = 5u; layout(constant_id = 4) const bool ON = true; const uint MORE = TAPS * 2u + 1u;
        void main() {{ w[0] = ON ? MORE : TAPS; }}"
    );
    expect(
        "comp",
        &derived,
        [
            Has("@id(3) override TAPS: u32 = 5u"),
            Has("layout(constant_id = 3)"),
            Has("[[vk::constant_id(3)]]"),
            Has("[[function_constant(3)]]"),
        ],
    );

    let size = "layout(local_size_x = 2, local_size_x_id = 7) in; layout(binding = 0) buffer Words { uint w[]; };";
    let plain =
        format!("{size} void main() {{ w[gl_LocalInvocationIndex] = gl_WorkGroupSize.x; }}");
    expect(
        "comp",
        &plain,
        [
            Has("@workgroup_size(u32("),
            Has("local_size_x_id = 7"),
            Refused("--spec 7=VALUE"),
            HasWithout("function constant 7", "max_total_threads"),
        ],
    );

    let shared = format!(
        "{size} shared uint s[gl_WorkGroupSize.x]; void main() {{ s[gl_LocalInvocationIndex] = 1u; barrier(); w[0] = s[0]; }}"
    );
    let refused = Refused("sets the length of an array");
    expect(
        "comp",
        &shared,
        [Has("var<workgroup> s: array<u32, constant7"), refused, refused, refused],
    );
}

#[test]
fn an_override_has_the_effect_of_its_constant() {
    let source = "#version 450\nlayout(local_size_x_id = 0) in; layout(constant_id = 1) const int STEP = 1; const int TWICE = STEP * 2;
        layout(binding = 0) buffer Words { int w[]; }; shared int s[gl_WorkGroupSize.x];
        void main() { uint i = gl_LocalInvocationIndex; s[i] = TWICE * int(i); barrier(); w[i] = s[gl_WorkGroupSize.x - 1u]; }";
    let workspace = Workspace::with(&[("a.comp", source)]);
    workspace.run("opt a.comp -o a.wgsl").succeeds();
    workspace.run("opt a.comp --spec 0=3 --spec 1=5 -o fixed.spv").succeeds();
    workspace.run("opt a.wgsl -D0=3 -D1=5 -o set.spv").succeeds();
    assert!(
        workspace.run("check fixed.spv --against set.spv").succeeds().stderr.contains("1 passed")
    );
    workspace.run("check fixed.spv --against a.wgsl").exits(1);
}

#[test]
fn what_metals_host_supplies() {
    let source = format!(
        "{WORDS} shared uint s[6]; void main() {{ s[w[1] % 6u] = 1u; barrier(); w[0] = s[0] + w.length(); }}"
    );
    let workspace = Workspace::with(&[("a.comp", &format!("#version 450\n{source}"))]);
    let text = workspace.run("opt a.comp --emit msl").succeeds().text();
    let expected = "// What the host must supply:
//   `words` (set 0, binding 0): buffer 0.
//   Buffer 2: a 32-bit size in bytes for each of `words`, in this order.
//   For `main`, threadgroups of 4 by 1 by 1 threads.
//   For `main`, threadgroup memory 0: 32 bytes, for `s`.
//   The entry point `main` is named `main_`.
";
    assert!(text.starts_with(expected), "{text}");
}

#[test]
fn long_chains_and_tables() {
    let arms: String = (0..300)
        .map(|i| format!("if (w[0] * 50u + w[1] <= {i}u * w[2]) {{ v = {i}u; w[3] += v; }} else "))
        .collect();
    let chain = format!(
        "layout(binding = 0) buffer B {{ uint w[]; }}; void main() {{ for (int i = 0; i < 2; i++) {{ uint v; {arms} continue; w[4] += v; }} }}"
    );
    expect("comp", &chain, [Has("299u"); 4]);

    let elements: Vec<String> = (0..3000).map(|i| format!("{}u", i * 7919 % 65521)).collect();
    let table = format!(
        "layout(binding = 0) buffer B {{ uint w[]; }}; const uint TABLE[] = uint[]({});
        void main() {{ w[0] = TABLE[w[1] * 997u % 3000u] + TABLE[2999u - w[2] % 1000u]; }}",
        elements.join(", ")
    );
    expect("comp", &table, [Has("7919u"); 4]);
}

#[test]
fn matching_interfaces_hides_no_difference() {
    let source = |sum| {
        format!(
            "#version 450\nlayout(set = 1, binding = 0) uniform sampler2D near; layout(set = 2, binding = 0) uniform sampler2D far;
            layout(location = 0) in vec2 uv; layout(location = 0) out vec4 c; void main() {{ c = {sum}; }}"
        )
    };
    let workspace = Workspace::with(&[
        ("a.frag", &source("texture(near, uv) - texture(far, uv)")),
        ("b.frag", &source("texture(far, uv) - texture(near, uv)")),
    ]);
    for language in ["glsl", "wgsl", "hlsl"] {
        workspace.run(&format!("opt a.frag -o out.frag.{language}")).succeeds();
        assert!(
            workspace
                .run(&format!("check a.frag --against out.frag.{language}"))
                .succeeds()
                .stderr
                .contains("1 passed")
        );
        workspace.run(&format!("check b.frag --against out.frag.{language}")).exits(1);
    }
}
