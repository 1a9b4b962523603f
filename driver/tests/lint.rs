//! `planish lint`, as a user runs it.

mod common;

use common::Workspace;
use serde_json::Value as Json;

/// The same shader in each language, with the body from line 3. `t` differs from pixel to pixel, `gain`
/// is a uniform, and `n` is flat. The bodies are written as GLSL.
fn shaders(helpers: [&str; 3], body: &str) -> [(&'static str, String); 3] {
    let glsl = format!(
        "#version 450\nlayout(binding = 0) uniform U {{ float gain; }}; layout(binding = 1) uniform sampler2D pic; \
         layout(location = 0) in float t; layout(location = 1) flat in int n; layout(location = 0) out float shade; \
         const float HALF = 0.5; {} float work() {{\n{body}\n}} void main() {{ shade = work(); }}",
        helpers[0]
    );
    let hlsl_body = body
        .replace("mix", "lerp")
        .replace("vec", "float")
        .replace("texture(pic", "pic.Sample(smp")
        .replace("textureLod(pic", "pic.SampleLevel(smp")
        .replace("dFdx", "ddx");
    let hlsl = format!(
        "cbuffer U : register(b0) {{ float gain; }}; Texture2D pic : register(t1); SamplerState smp : register(s2);\n\
         static const float HALF = 0.5; {} float main(float t : T, nointerpolation int n : N) : SV_Target {{\n{hlsl_body}\n}}",
        helpers[1]
    );
    let renamed = [
        ("const float ", "let "),
        ("float(", "f32("),
        ("float ", "var "),
        ("int ", "var "),
        ("texture(pic", "textureSample(pic, smp"),
        ("textureLod(pic", "textureSampleLevel(pic, smp"),
        ("dFdx", "dpdx"),
    ];
    let wgsl = format!(
        "diagnostic(off, derivative_uniformity); @group(0) @binding(0) var<uniform> gain: f32; @group(0) @binding(1) var pic: texture_2d<f32>;\n\
         @group(0) @binding(2) var smp: sampler; const HALF = 0.5; {} \
         @fragment fn main(@location(0) t: f32, @location(1) @interpolate(flat) n: i32) -> @location(0) f32 {{\n{}\n}}",
        helpers[2],
        renamed.iter().fold(body.to_owned(), |text, (from, to)| text.replace(from, to))
    );
    [("a.frag", glsl), ("a.frag.hlsl", hlsl), ("a.wgsl", wgsl)]
}

fn findings(name: &str, source: &str, rule: &str) -> Vec<Json> {
    let run = Workspace::with(&[(name, source)])
        .run(&format!("lint {name} --format json --allow all --warn {rule}"))
        .succeeds();
    serde_json::from_slice::<Json>(&run.stdout).unwrap()["findings"].as_array().unwrap().clone()
}

/// The rule fires on each line that ends in `// here`, and on no other.
#[track_caller]
fn fires_with(helpers: [&str; 3], rule: &str, body: &str) {
    let marked: Vec<u64> = (3..)
        .zip(body.lines())
        .filter(|(_, line)| line.ends_with("// here"))
        .map(|(number, _)| number)
        .collect();
    for (name, source) in shaders(helpers, body) {
        let lines: Vec<u64> = findings(name, &source, rule)
            .iter()
            .map(|finding| finding["line"].as_u64().unwrap())
            .collect();
        assert_eq!(lines, marked, "{rule} in {name}:\n{source}");
    }
}

#[track_caller]
fn fires(rule: &str, body: &str) {
    fires_with([""; 3], rule, body);
}

#[test]
fn lerp_of_constants() {
    let body = "float a = mix(0.25, 0.75, t); // here
        float b = mix(HALF, 2.0 / 3.0, t * a); // here
        float c = mix(vec3(0.1, 0.2, 0.3), // here
            vec3(1.0, 0.0, 0.5),
            t).y;
        float d = mix(0.25, gain, t) + mix(a, 1.0, t) + mix(0.25, 0.75, float(HALF)); /* mix(0.0, 1.0, t) */
        return a + b + c + d + blend(0.0, 1.0, t);";
    let helpers = [
        "float blend(float a, float b, float t) { return mix(a, b, t); }",
        "float blend(float a, float b, float t) { return lerp(a, b, t); }",
        "fn blend(a: f32, b: f32, t: f32) -> f32 { return mix(a, b, t); }",
    ];
    fires_with(helpers, "select-vs-lerp-of-constant", body);
}

#[test]
fn both_rewrites_are_in_the_source_s_language_and_compute_the_same() {
    let call = "mix(vec2(0.1, HALF), vec2(0.9, 1.0), t + gain)";
    let wanted = [
        "fma(vec2(t + gain), vec2(0.8, 0.5), vec2(0.1, 0.5))",
        "mad(t + gain, float2(0.8, 0.5), float2(0.1, 0.5))",
        "fma(vec2<f32>(t + gain), vec2<f32>(0.8, 0.5), vec2<f32>(0.1, 0.5))",
    ];
    for ((name, source), wanted) in
        shaders([""; 3], &format!("return mix(t, gain, t) + dot({call}, vec2(1.0, 2.0));"))
            .into_iter()
            .zip(wanted)
    {
        let found = findings(name, &source, "select-vs-lerp-of-constant");
        let [written, fused, exact] =
            [0, 1, 2].map(|index| found[0]["snippets"][index]["code"].as_str().unwrap());
        assert_eq!((found.len(), fused), (1, wanted));
        assert!(
            source.contains(written) && exact.starts_with("(1.0 - (t + gain)) * "),
            "{written} {exact}"
        );
        for rewrite in [fused, exact] {
            let files = [
                (name, &source),
                (&format!("b{name}"), &source.replace(written, &format!("({rewrite})"))),
            ];
            let run = Workspace::with(&files.map(|(name, text)| (name, text.as_str())))
                .run(&format!("check {name} --against b{name}"));
            assert!(run.succeeds().stderr.contains("1 passed"));
        }
    }
}

#[test]
fn lerp_extremes() {
    let body = "float a = mix(t, gain, 0.0); // here
        float b = mix(vec2(t, a), vec2(gain, t), 2.0 * HALF).x; // here
        float c = mix(vec2(t, a), vec2(gain, t), vec2(0.0, 1.0)).x + mix(a, b, HALF) + mix(0.0, 1.0, t);
        float w = 0.0;
        if (t > gain) { w = 1.0; }
        return mix(a, c, w);";
    fires("lerp-extremes", body);
}

#[test]
fn lerp_on_a_boolean() {
    let body = "float a = mix(t, gain, float(t > HALF)); // here
        float w = float(n == 2);
        float b = mix(vec2(t, a), vec2(gain, t), w).x; // here
        return mix(a, b, w * HALF) + mix(a, b, step(HALF, t)) + mix(a, b, float(n));";
    fires("lerp-on-bool-cond", body);
}

#[test]
fn a_product_for_one_add() {
    let body = "float once = t * gain; // here
        const float named = t * 3.0; // here
        float twice = t * t;
        float scaled = gain * 5.0;
        float hoisted = t * 7.0;
        float sum = once + 1.0;
        sum += named;
        const float direct = t * sum + gain;
        for (int i = 0; i < n; i++) { sum += hoisted; }
        return sum / (twice + direct) / twice / scaled;";
    fires("manual-mad-decomposition", body);
    for (name, source) in
        &shaders([""; 3], "precise float kept = t * gain;\nreturn kept + 1.0;")[..2]
    {
        assert!(findings(name, source, "manual-mad-decomposition").is_empty());
    }
}

#[test]
fn uniform_work() {
    let body = "float a = pow(gain, 2.2); // here
        float b = gain * 2.0 + 1.0;
        float c = pow(t, gain) + sin(gain + t);
        return a * t + b * c + texture(pic, vec2(gain, gain)).x;";
    fires("uniform-work-per-pixel", body);
    let vertex = "#version 450\nlayout(binding = 0) uniform U { float gain; };\nvoid main() { gl_Position = vec4(pow(gain, 2.2)); }";
    assert!(findings("a.vert", vertex, "uniform-work-per-pixel").is_empty());
}

#[test]
fn a_sample_that_its_loop_does_not_change() {
    let body = "float sum = texture(pic, vec2(t, t)).x;
        for (int i = 0; i < n; i++) {
            sum += textureLod(pic, vec2(t, gain), 0.0).x; // here
            sum += textureLod(pic, vec2(t, float(i)), 0.0).x + textureLod(pic, vec2(t, sum), 0.0).x;
            for (int j = 0; j < n; j++) {
                sum += textureLod(pic, vec2(float(i), t), 0.0).x; // here
            }
            if (sum > 9.0) { sum = textureLod(pic, vec2(t, 2.0), 0.0).x; break; }
        }
        return sum;";
    fires("loop-invariant-sample", body);
}

#[test]
fn a_derivative_in_divergent_flow() {
    let body = "float sum = dFdx(t);
        if (gain > HALF && n > 1) { sum += texture(pic, vec2(t, t)).x; }
        if (twice(gain) > 1.0) { sum += dFdx(twice(t)); }
        if (t > HALF) {
            sum += texture(pic, vec2(t, t)).x; // here
            sum += textureLod(pic, vec2(t, t), 0.0).x + texture(pic, vec2(gain, gain)).x;
        }
        for (int i = 0; i < n; i++) { sum += dFdx(t * sum); }
        for (int j = 0; j < n; j++) {
            sum += dFdx(t * sum); // here
            if (sum > 2.0) { break; }
        }
        sum += dFdx(sum);
        if (sum > 3.0) { return 0.0; }
        return dFdx(t); // here";
    let twice = "float twice(float x) { return x * 2.0; }";
    fires_with(
        [twice, twice, "fn twice(x: f32) -> f32 { return x * 2.0; }"],
        "derivative-in-divergent-flow",
        body,
    );
}

#[test]
fn a_derivative_that_is_inlined_twice_is_on_its_own_line() {
    let source = "#version 450
        layout(location = 0) in float t; layout(location = 0) out float shade;
        float slope(float x) {
            return dFdx(x);
        }
        void main() { shade = slope(t); if (t > 0.5) { shade += slope(t * t); } shade += slope(-t); }";
    let found = findings("a.frag", source, "derivative-in-divergent-flow");
    let lines: Vec<_> = found.iter().map(|finding| &finding["line"]).collect();
    assert_eq!(lines, [4]);
}

const TWO: &str = "#version 450
layout(location = 0) in float t; layout(location = 0) out float shade;
void main() {
    shade = mix(0.25, 0.75, t) + mix(t, t * t, 1.0);
}";

#[test]
fn levels_decide_the_exit_code() {
    let workspace = Workspace::with(&[("a.frag", TWO)]);
    let text = workspace.run("lint a.frag").succeeds().text();
    let parts = [
        "warning[select-vs-lerp-of-constant]",
        "a.frag:4:13",
        "^^^^^^^^^^^^^^^^^^",
        "one multiply-add: fma(t, 0.5, 0.25)",
        "its value: t * t",
    ];
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    assert!(
        workspace
            .run("lint a.frag --deny lerp-extremes")
            .exits(1)
            .text()
            .contains("error[lerp-extremes]")
    );
    assert!(
        workspace
            .run("lint a.frag --deny all --allow lerp-extremes,select-vs-lerp-of-constant")
            .succeeds()
            .text()
            .is_empty()
    );
    assert!(
        workspace
            .run("lint a.frag --allow all --deny lerp-extremes")
            .exits(1)
            .stderr
            .contains("0 warnings and 1 error")
    );
    assert!(
        workspace
            .run("lint a.frag --deny lerp-extreme")
            .exits(2)
            .stderr
            .contains("did you mean `lerp-extremes`?")
    );
    assert!(workspace.run("lint --explain lerp-extremes").succeeds().text().contains("infinity"));
    assert_eq!(workspace.run("lint --list").succeeds().text().lines().count(), 9);
}

#[test]
fn spir_v_is_linted_with_what_it_carries() {
    let workspace = Workspace::with(&[("a.frag", TWO)]);
    for (flags, wanted) in [(" -g", "mix(0.25, 0.75, t) + mix"), ("", "are constants, in `main`")] {
        workspace.run(&format!("opt a.frag --passes= -o a.spv{flags}")).succeeds();
        let text = workspace.run("lint a.spv").succeeds().text();
        assert!(text.contains(wanted) && text.contains("fma(t, 0.5, 0.25)"), "{text}");
    }
}

#[test]
fn sarif_has_its_rules_its_places_and_its_failures() {
    let workspace =
        Workspace::with(&[("in/a é.frag", TWO), ("in/bad.frag", "#version 450\nnonsense")]);
    workspace.run("lint in --format sarif -o out.sarif --deny lerp-extremes").exits(1);
    let sarif: Json = serde_json::from_slice(&workspace.read("out.sarif")).unwrap();
    let run = &sarif["runs"][0];
    assert_eq!(
        (&sarif["version"], run["tool"]["driver"]["rules"].as_array().unwrap().len()),
        (&"2.1.0".into(), 9)
    );
    let result = &run["results"][1];
    let place = &run["results"][1]["locations"][0]["physicalLocation"];
    assert_eq!(
        [&result["ruleId"], &result["level"], &place["artifactLocation"]["uri"]],
        ["lerp-extremes", "error", "in/a%20%C3%A9.frag"]
    );
    assert_eq!([&place["region"]["startLine"], &place["region"]["startColumn"]], [4, 34]);
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
}

/// The lines of a GLSL function on which `uninitialized-read` fires, less the two before its body.
fn uninitialized_lines(body: &str) -> Vec<u64> {
    let [(name, source), ..] = shaders(["void fill(out float x) { x = 1.0; }"; 3], body);
    findings(name, &source, "uninitialized-read")
        .iter()
        .map(|finding| finding["line"].as_u64().unwrap() - 2)
        .collect()
}

#[test]
fn reads_that_some_path_has_not_initialized() {
    let body = "float never, one_arm, in_loop, sum, after_break; vec3 part;
        if (t > 0.0) one_arm = t;
        for (int i = 0; i < n; i++) { in_loop = t;
            sum += t; }
        do { if (t > gain) break; after_break = t; } while (n > 0);
        part.xy = vec2(t);
        float r = never;
        r += one_arm;
        r += in_loop;
        r += after_break;
        r += part.x + part.yx.x;
        return r + length(part);";
    assert_eq!(uninitialized_lines(body), [4, 7, 8, 9, 10, 12]);
}

#[test]
fn reads_that_every_path_has_initialized() {
    let body = "float both, early, cases, passed, once, table[4]; vec2 lanes;
        if (t > 0.0) both = 1.0; else both = 2.0;
        if (t > gain) early = t; else return 0.0;
        switch (n) { case 0: case 1: cases = 1.0; break; case 2: discard; default: cases = t; }
        fill(passed);
        do { once = t; } while (once < gain);
        for (int i = 0; i < 4; i++) table[i] = t;
        lanes.x = t; lanes.y = gain;
        return both + early + cases + passed + once + table[n] + length(lanes);";
    assert_eq!(uninitialized_lines(body), [0; 0]);
    let zeroed = "@fragment fn main() -> @location(0) f32 { var x: f32; return x; }";
    assert!(findings("a.wgsl", zeroed, "uninitialized-read").is_empty());
}

#[test]
fn the_destination_of_a_tensor_load_is_not_read() {
    let source = "#version 450
        #extension GL_KHR_memory_scope_semantics : require
        #extension GL_KHR_cooperative_matrix : require
        #extension GL_NV_cooperative_matrix2 : require
        layout(binding = 0) buffer B { float data[]; };
        void main() {
            tensorLayoutNV<2> tensor = createTensorLayoutNV(2);
            coopmat<float, gl_ScopeWorkgroup, 16, 16, gl_MatrixUseAccumulator> loaded, unset;
            coopMatLoadTensorNV(loaded, data, 0, tensor);
            coopMatStoreTensorNV(loaded + unset, data, 0, tensor);
        }";
    let found = findings("a.comp", source, "uninitialized-read");
    let messages: Vec<_> = found.iter().map(|finding| &finding["message"]).collect();
    assert_eq!(messages, ["`unset` is read here before it has a value"]);
}

#[test]
fn resources_on_one_binding() {
    let registers =
        "cbuffer Look : register(b0) { float4 tint; };\nTexture2D picture : register(t0);
        float4 main() : SV_Target { return picture.Load(0) * tint; }";
    let found = findings("a.frag.hlsl", registers, "shared-binding");
    assert_eq!(found.len(), 1);
    let message = found[0]["message"].as_str().unwrap();
    assert!(
        ["`Look`", "`picture`", "set 0, binding 0"].iter().all(|part| message.contains(part)),
        "{message}"
    );
    assert!(found[0]["line"].is_u64());

    let buffers = |second| {
        let source = format!(
            "#version 450\nlayout(binding = 1) buffer A {{ float a[]; }}; layout(binding = 1) {second};
            void main() {{ a[0] = float(b[1]); }}"
        );
        findings("a.comp", &source, "shared-binding").len()
    };
    assert_eq!(buffers("buffer B { float b[]; }"), 1);
    assert_eq!(buffers("readonly buffer B { uint b[]; }"), 1);
    assert_eq!(buffers("buffer B { uvec4 b[]; }"), 0, "a second view of one buffer");

    let apart = "@group(0) @binding(0) var<storage, read_write> a: u32; @group(0) @binding(0) var<storage, read_write> b: u32;
        @compute @workgroup_size(1) fn first() { a = 1; } @compute @workgroup_size(1) fn second() { b = 1; }";
    assert!(findings("a.wgsl", apart, "shared-binding").is_empty());
}

/// The places of the weights of 1 in a WGSL function with `count` of them, each after `separator`.
fn places_of_lerps(count: usize, separator: &str) -> Vec<Json> {
    let statements = format!("{separator}/* é */ sum += mix(t, sum, 1.0);").repeat(count);
    let source = format!(
        "@fragment fn main(@location(0) t: f32) -> @location(0) f32 {{ var sum = t;\n{statements} return sum; }}"
    );
    let place = |finding: &Json| {
        serde_json::json!([finding["line"], finding["column"], !finding["source"].is_null()])
    };
    findings("a.wgsl", &source, "lerp-extremes").iter().map(place).collect()
}

#[test]
fn findings_have_their_places_in_a_text_of_several_chunks() {
    let expected: Vec<Json> = (0..2500).map(|i| serde_json::json!([3 + i, 16, true])).collect();
    assert_eq!(places_of_lerps(2500, "\n"), expected);
}

#[test]
fn findings_on_a_minified_line_have_columns_and_do_not_repeat_it() {
    let expected: Vec<Json> = (0..50).map(|i| serde_json::json!([2, 16 + 32 * i, false])).collect();
    assert_eq!(places_of_lerps(50, ""), expected);
}
