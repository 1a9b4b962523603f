//! Bindings and locations that the source leaves open, shifts, and collisions.

use super::{Workspace, assert_has};
use planish::ir::spirv::Decoration;

impl Workspace {
    /// The number that each named variable or block has in a decoration, sorted by name.
    fn numbers(&self, arguments: &str, kind: Decoration) -> String {
        let m = planish::ir::text::parse(&self.ir(arguments)).unwrap();
        let describe = |&global| {
            let name = m.name(global).or(m.name(m.pointee(m.ty(global))?.1))?;
            let name = name.trim_start_matches("SLANG_ParameterGroup_").to_owned();
            Some(format!("{name}={}", m.decoration_word(global, kind)?))
        };
        let mut all: Vec<String> = m.globals().iter().filter_map(describe).collect();
        all.sort();
        all.join(" ")
    }

    fn bindings(&self, arguments: &str) -> String {
        self.numbers(arguments, Decoration::Binding)
    }
}

#[test]
fn automatic_bindings_are_the_same_in_every_permutation() {
    let glsl = "#version 450
        #define MASK_SLOT 2
        #ifdef DETAIL
        uniform sampler2D detail;
        layout(binding = MASK_SLOT) uniform sampler2D mask;
        #endif
        uniform sampler2D unused, base;
        layout(binding = 0) uniform Look { vec4 tint; };
        layout(location = 0) out vec4 c;
        void main() {
            c = texture(base, vec2(0)) * tint;
        #ifdef DETAIL
            c *= texture(detail, vec2(0)) * texture(mask, vec2(0));
        #endif
        }";
    let hlsl = "#ifdef DETAIL
        Texture2D detail; Texture2D mask : register(t2);
        #endif
        Texture2D unused, base;
        cbuffer Look : register(b0) { float4 tint; };
        float4 main() : SV_Target {
            float4 c = base.Load(int3(0, 0, 0)) * tint;
        #ifdef DETAIL
            c *= detail.Load(int3(0, 0, 0)) * mask.Load(int3(0, 0, 0));
        #endif
            return c;
        }";
    let workspace = Workspace::with(&[("a.frag", glsl), ("a.frag.hlsl", hlsl)]);
    for input in ["a.frag", "a.frag.hlsl", "a.frag.hlsl --hlsl-compiler slangc"] {
        assert_eq!(workspace.bindings(input), "Look=0 base=4", "{input}");
        assert_eq!(
            workspace.bindings(&format!("{input} -DDETAIL")),
            "Look=0 base=4 detail=1 mask=2",
            "{input}"
        );
    }
    assert_eq!(workspace.bindings("a.frag --preserve-bindings"), "Look=0 base=4 unused=3");
}

#[test]
fn macros_may_declare_and_bind() {
    let source = "#version 450
        #define TEXTURE(name) uniform sampler2D name
        #define AT(slot) layout(binding = slot)
        AT(0) uniform sampler2D pinned;
        TEXTURE(made);
        layout(binding = 5) buffer Out { vec4 c; };
        void main() { c = textureLod(pinned, vec2(0), 0.0) + textureLod(made, vec2(0), 0.0); }";
    let workspace = Workspace::with(&[("a.comp", source)]);
    assert_eq!(workspace.bindings("a.comp"), "Out=5 made=1 pinned=0");
    assert_eq!(workspace.warnings("a.comp"), "");
    assert_has(
        &workspace.warnings("a.comp -DANY"),
        &["other defines may give `made` other bindings"],
    );
}

#[test]
fn register_classes_are_shifted_or_warned_of() {
    let source = "cbuffer Look : register(b0) { float4 tint; };
        StructuredBuffer<float> from : register(t0);
        RWStructuredBuffer<float> to : register(u0);
        Texture2D far : register(t1, space1);
        [[vk::binding(7)]] Texture2D pinned : register(t3);
        [numthreads(1, 1, 1)] void main() { to[0] = from[0] * tint.x * far.Load(int3(0, 0, 0)).x * pinned.Load(int3(0, 0, 0)).x; }";
    let workspace = Workspace::with(&[("a.comp.hlsl", source)]);
    for compiler in ["glslang", "slangc"] {
        let input = format!("a.comp.hlsl --hlsl-compiler {compiler}");
        assert_has(
            &workspace.warnings(&input),
            &["are both at set 0, binding 0", "`from`", "`to`", "-fvk-t-shift"],
        );
        workspace.run(&format!("opt {input} -Werror -o a.spv")).exits(1);
        let shifted = format!("{input} -fvk-t-shift 30 1 -fvk-t-shift 10 all --fvk-u-shift 20 0");
        assert_eq!(
            workspace.bindings(&shifted),
            "Look=0 far=31 from=10 pinned=7 to=20",
            "{compiler}"
        );
        assert_eq!(workspace.warnings(&shifted), "");
    }
    workspace.run("opt a.comp.hlsl -fvk-t-shift all 0 -o a.spv").exits(2);
}

#[test]
fn namespaces_and_structs_hold_resources() {
    let source = "struct Material { Texture2D colour; }; Material material; Texture2D loose;
        namespace Sky { Texture2D stars : register(t1); }
        float4 main() : SV_Target { int3 at = 0; return material.colour.Load(at) * loose.Load(at) * Sky::stars.Load(at); }";
    let workspace = Workspace::with(&[("a.frag.hlsl", source)]);
    assert_eq!(workspace.bindings("a.frag.hlsl"), "Sky::stars=1 loose=2 material.colour=0");
    assert_eq!(
        workspace.bindings("a.frag.hlsl -fvk-t-shift 8 0"),
        "Sky::stars=9 loose=1 material.colour=0"
    );
}

#[test]
fn a_texture_that_is_read_two_ways_has_one_binding() {
    let source = "Texture2D unused, depth; SamplerState plain; SamplerComparisonState less;
        float main(float2 uv : UV) : SV_Target { return depth.Sample(plain, uv).x + depth.SampleCmp(less, uv, 0.5); }";
    let workspace = Workspace::with(&[("a.frag.hlsl", source)]);
    assert_eq!(workspace.bindings("a.frag.hlsl"), "depth=1 depth=1 less=3 plain=2");
    assert_eq!(workspace.warnings("a.frag.hlsl"), "");
}

#[test]
fn a_counter_has_a_binding_of_its_own() {
    let source = "AppendStructuredBuffer<float> made; ConsumeStructuredBuffer<float> given;
        void pass(AppendStructuredBuffer<float> to, ConsumeStructuredBuffer<float> from) { to.Append(from.Consume()); }
        [numthreads(1, 1, 1)] void main() { pass(made, given); }";
    let bindings = Workspace::with(&[("a.comp.hlsl", source)]).bindings("a.comp.hlsl");
    assert_eq!(bindings, "given=1 given@count=3 made=0 made@count=2");
}

#[test]
fn opengl_stages_are_warned_of() {
    let vertex = "#version 330\nin vec4 at; out vec2 uv; uniform mat4 view; void main() { uv = at.xy; gl_Position = view * at; }";
    let explicit =
        "#version 450\nlayout(location = 0) in vec2 uv; out vec4 c; void main() { c = uv.xyxy; }";
    let workspace = Workspace::with(&[("a.vert", vertex), ("a.frag", explicit)]);
    let warnings = workspace.warnings("a.vert");
    assert_has(
        &warnings,
        &["locations are chosen for `uv` in", "the default block", "the stages may not match"],
    );
    assert_eq!(workspace.warnings("a.frag"), "");
}

#[test]
fn automatic_locations_avoid_explicit_ones() {
    let source = "#version 450\nout mat2 spin; layout(location = 1) out vec4 tint; out float fade;
        void main() { spin = mat2(1); tint = vec4(1); fade = 1.0; }";
    let workspace = Workspace::with(&[("a.vert", source)]);
    assert_eq!(workspace.numbers("a.vert", Decoration::Location), "fade=4 spin=2 tint=1");
}
