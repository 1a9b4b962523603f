//! HLSL through both of its compilers, and Slang.

use super::{Workspace, assert_has};

#[test]
fn an_ignored_attribute_is_an_error() {
    let main = "float4 main() : SV_Target { return p.c; }";
    let offset =
        format!("struct P {{\n[[vk::offset(16)]] float4 c; }};\n[[vk::push_constant]] P p; {main}");
    let unknown = offset.replace("vk::offset(16)", "vk::nonesuch");
    let built_in = "float4 main(\n[[vk::builtin(\"BaseVertex\")]] int base : BASE) : SV_Position { return base; }";
    let hint = "[shader(\"pixel\")] float4 main() : SV_Target { return 1; }";
    let workspace = Workspace::with(&[
        ("offset.frag.hlsl", &offset),
        ("unknown.frag.hlsl", &unknown),
        ("base.vert.hlsl", built_in),
        ("hint.frag.hlsl", hint),
    ]);
    assert_has(
        &workspace.refusal("offset.frag.hlsl"),
        &["ignores `vk::offset`", "offset.frag.hlsl:2", "--hlsl-compiler slangc"],
    );
    assert_has(&workspace.ir("offset.frag.hlsl --hlsl-compiler slangc"), &["@Offset(16)"]);
    assert_has(
        &workspace.refusal("unknown.frag.hlsl --hlsl-compiler slangc"),
        &["vk::nonesuch", "unknown.frag.hlsl:2"],
    );
    assert_has(
        &workspace.refusal("base.vert.hlsl"),
        &["vk::builtin(\"BaseVertex\")", "base.vert.hlsl:2"],
    );
    assert_has(&workspace.ir("hint.frag.hlsl"), &["entry Fragment"]);
    assert_has(
        &workspace.refusal("hint.frag.hlsl --stage rgen"),
        &["cannot compile HLSL for the stage rgen"],
    );
}

#[test]
fn a_constant_keeps_its_bits_through_a_cast() {
    let source = "RWStructuredBuffer<uint> o;
        [numthreads(1, 1, 1)] void main() {
            o[0] = asuint(1); o[1] = asint(2u); o[2] = asfloat(3.0); o[3] = asuint(int2(0, 4)).y; o[4] = asuint(1.0);
        }";
    let ir = Workspace::with(&[("a.comp.hlsl", source)]).ir("a.comp.hlsl");
    let stored: Vec<&str> = ir
        .lines()
        .filter(|line| line.contains("store "))
        .filter_map(|line| line.rsplit(' ').next())
        .collect();
    assert_eq!(stored, ["1u", "2u", "3u", "4u", "1065353216u"]);
}

#[test]
fn discard_demotes_where_a_derivative_can_follow() {
    let source = |last| {
        format!(
            "float main(float x : X) : SV_Target {{ float slope = ddx(x); clip(slope); return {last}; }}"
        )
    };
    let workspace = Workspace::with(&[
        ("later.frag.hlsl", &source("ddy(x)")),
        ("none.frag.hlsl", &source("x")),
    ]);
    for compiler in ["glslang", "slangc"] {
        let later = workspace.ir(&format!("later.frag.hlsl --hlsl-compiler {compiler}"));
        assert!(later.contains("  demote\n") && !later.contains("spirv 1.6"), "{later}");
        let none = workspace.ir(&format!("none.frag.hlsl --hlsl-compiler {compiler}"));
        assert!(none.contains("kill") && !none.to_lowercase().contains("demote"), "{none}");
    }
}

#[test]
fn both_compilers_agree_on_buffers_and_gathers() {
    let source = "RWByteAddressBuffer o : register(u0); Texture2D<float> depth : register(t1); SamplerComparisonState less : register(s2);
        [numthreads(1, 1, 1)] void main() {
            uint size, old;
            o.GetDimensions(size);
            o.Store(0, size);
            o.InterlockedAdd(4, 1, old);
            o.InterlockedCompareExchange(8, 2, 3, old);
            o.Store4(16, asuint(depth.GatherCmp(less, float2(0.3, 0.6), 0.5) + depth.GatherCmp(less, float2(0.3, 0.6), 0.5, int2(1, 2))));
        }";
    let workspace = Workspace::with(&[("a.comp.hlsl", source)]);
    for compiler in ["glslang", "slangc"] {
        workspace
            .run(&format!(
                "opt a.comp.hlsl --hlsl-compiler {compiler} --validate -o {compiler}.spv"
            ))
            .succeeds();
    }
    assert_has(
        &workspace.run("check slangc.spv --against glslang.spv").succeeds().stderr,
        &["1 passed"],
    );
}

#[test]
fn an_hlsl_header_may_be_beside_an_outer_includer() {
    let source = "#include \"lib/outer.h\"\nfloat main() : SV_Target { return VALUE; }";
    let workspace = Workspace::with(&[
        ("fx/a.frag.hlsl", source),
        ("fx/lib/outer.h", "#include \"value.h\""),
        ("fx/value.h", "#define VALUE 3.0"),
        ("value.h", ""),
    ]);
    assert_has(&workspace.ir("fx/a.frag.hlsl"), &[", 3.0\n"]);
}

const SLANG: &str = "import shading.tone_map;
#include \"gain.h\"
[shader(\"vertex\")] float4 place(float4 at) : SV_Position { return at; }
[shader(\"fragment\")] float shade() : SV_Target { return tone(GAIN * SCALE); }";

fn slang_project() -> Workspace {
    Workspace::with(&[
        ("src/a.slang", SLANG),
        ("src/shading/tone-map.slang", "public float tone(float x) { return x + 1; }"),
        ("headers/gain.h", "#define GAIN 2.0"),
        ("gain.h", "#define GAIN 7.0"),
    ])
}

#[test]
fn slang_has_entry_points_defines_and_includes() {
    let workspace = slang_project();
    let input = "src/a.slang -Iheaders -DSCALE=3";
    assert_has(
        &workspace.ir(input),
        &["entry Vertex %place \"place\"", "entry Fragment %shade \"shade\"", ", 7.0\n"],
    );
    for choice in ["--entry shade", "--stage frag", "--entry shade --target-env vulkan1.0"] {
        let ir = workspace.ir(&format!("{input} {choice}"));
        assert!(ir.contains("entry Fragment") && !ir.contains("entry Vertex"), "{ir}");
    }
    assert_has(
        &workspace.refusal(&format!("{input} --stage comp")),
        &["no entry point of the stage comp"],
    );
    assert_has(&workspace.refusal("src/a.slang -DSCALE=3"), &["gain.h", "src/a.slang:2"]);
    assert_has(&workspace.refusal("src/a.slang -Iheaders"), &["SCALE", "src/a.slang:4"]);

    let piped =
        ["opt", "-", "--language", "slang", "-Isrc", "-Iheaders", "-DSCALE=3", "--emit", "ir"];
    assert_has(&workspace.run_args(&piped, SLANG.as_bytes()).succeeds().text(), &[", 7.0\n"]);
}

#[test]
fn slangs_imports_are_dependencies_and_are_not_overwritten() {
    let workspace = slang_project();
    let input = "src/a.slang -Iheaders -DSCALE=3";
    workspace.run(&format!("opt {input} -o a.spv --depfile a.d")).succeeds();
    let rule = String::from_utf8(workspace.read("a.d")).unwrap();
    assert_eq!(
        rule.lines().next(),
        Some("a.spv: src/a.slang headers/gain.h src/shading/tone-map.slang")
    );
    workspace.run(&format!("opt {input} -o src/shading/tone-map.slang")).exits(2);
}

#[test]
fn a_missing_slangc_is_named() {
    let workspace = slang_project().with_variable("PATH", "");
    assert_has(&workspace.refusal("src/a.slang"), &["not-installed", "`slangc` on PATH"]);
}
