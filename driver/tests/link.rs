//! `planish link`: what it saves, what it keeps, and that the stages draw the same on lavapipe.

mod common;

use common::Workspace;
use planish::runtime::{Job, Program, Results};
use planish::{Optimizer, Vulkan, VulkanOptions};
use serde_json::Value as Json;

/// One triangle over most of the frame, whose corners are at different depths.
const CORNERS: &str = "
    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    float w = 1.0 + float(gl_VertexIndex);
    gl_Position = vec4((corner * 3.0 - 0.9) * w, 0.5 * w, w);";

fn vertex(declarations: &str, code: &str) -> String {
    format!("#version 450\n{declarations}\nvoid main() {{ {CORNERS}\n{code} }}")
}

fn fragment(declarations: &str, colour: &str) -> String {
    format!(
        "#version 450\n{declarations}\nlayout(location = 0) out vec4 colour;\nvoid main() {{ colour = {colour}; }}"
    )
}

/// A pair whose varyings are declared by one text, with `IO` for `out` or `in`.
fn pair(varyings: &str, code: &str, colour: &str) -> Workspace {
    Workspace::with(&[
        ("a.vert", &vertex(&varyings.replace("IO", "out"), code)),
        ("a.frag", &fragment(&varyings.replace("IO", "in"), colour)),
    ])
}

fn draw(workspace: &Workspace, vulkan: &Vulkan, files: [&str; 2]) -> Results {
    let reader = Optimizer::new().passes("").unwrap();
    let [vertex, fragment] = files.map(|name| reader.compile_file(workspace.path(name)).unwrap());
    let module = fragment.read_back().unwrap().module;
    let program = Program::new(&module, &module.entry_points[0], &Default::default()).unwrap();
    let mut job = Job::new();
    job.size = [16, 16];
    job.complete(&program).unwrap();
    vulkan.draw(&vertex.words, &program, &fragment.words, &job).unwrap()
}

/// Links the pair, and draws it before and after. Returns the components and the locations, each before and after.
fn link_and_draw(workspace: &Workspace) -> Vec<u32> {
    let table =
        workspace.run("link a.frag a.vert -o out --validate --verify-each").succeeds().text();
    let vulkan =
        Vulkan::open(&VulkanOptions::new().device("lavapipe").validation_layer(true)).unwrap();
    let before = draw(workspace, &vulkan, ["a.vert", "a.frag"]);
    let after = draw(workspace, &vulkan, ["out/a.vert.spv", "out/a.frag.spv"]);
    let mut lit = 0;
    for (lane, pixels) in &before.outputs {
        for (old, new) in pixels.iter().zip(&after.outputs[lane]) {
            let [old, new] = [old, new].map(|bits| f32::from_bits(bits.unwrap() as u32));
            assert!((old - new).abs() <= 1e-4 * old.abs().max(1.0), "{lane:?}: {old} became {new}");
            lit += usize::from(old.abs() > 0.01);
        }
    }
    assert!(lit > 200, "the triangle must be seen");
    table.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

fn ir(workspace: &Workspace, file: &str) -> String {
    workspace.run(&format!("opt {file} --passes= --emit ir")).succeeds().text()
}

fn interface(workspace: &Workspace, file: &str) -> Json {
    let report: Json =
        serde_json::from_slice(&workspace.run(&format!("reflect {file}")).succeeds().stdout)
            .unwrap();
    report["shaders"][0].clone()
}

#[test]
fn dead_constant_and_repeated_varyings_go_and_the_rest_are_packed() {
    let workspace = pair(
        "layout(location = 0) IO vec3 ignored; layout(location = 1) IO vec4 tint;
         layout(location = 2) IO vec2 uv; layout(location = 3) IO vec2 again;
         layout(location = 4) IO float switch_on; layout(location = 5) IO float only_if_on;
         layout(location = 7) IO vec3 partly;",
        "ignored = vec3(sin(w)); tint = vec4(0.5, 0.25, w, 1); uv = corner; again = uv.yx;
         switch_on = 0.0; only_if_on = cos(w); partly = vec3(w * w, tan(w), exp(w));",
        "tint + vec4(uv, again) + partly.x + (switch_on > 0.5 ? only_if_on : 0.0)",
    );
    assert_eq!(link_and_draw(&workspace), [16, 4, 7, 1]);
    let vertex = ir(&workspace, "out/a.vert.spv");
    assert!(
        ["sin", "cos", "tan", "exp"].iter().all(|op| !vertex.contains(&format!("= {op} "))),
        "{vertex}"
    );
    workspace.run("link a.vert a.frag -o out --check --no-fast-math -Werror").succeeds();
}

#[test]
fn only_what_is_interpolated_alike_is_merged_or_shares_a_location() {
    let workspace = pair(
        "layout(location = 0) IO float smooth_w; layout(location = 1) noperspective IO float linear_w;
         layout(location = 2) flat IO float flat_w; layout(location = 3) centroid IO float centred;
         layout(location = 4) flat IO int index; layout(location = 5) flat IO int next;
         layout(location = 6) IO float other;",
        "smooth_w = linear_w = flat_w = centred = w; index = gl_VertexIndex + 3; next = index * index; other = corner.x;",
        "vec4(smooth_w + other, linear_w, flat_w + centred, index + next)",
    );
    assert_eq!(link_and_draw(&workspace), [7, 7, 7, 5]);
    let fragment = ir(&workspace, "out/a.frag.spv");
    let count = |word| fragment.matches(word).count();
    assert_eq!(
        [count("@Flat"), count("@NoPerspective"), count("@Centroid")],
        [2, 1, 1],
        "{fragment}"
    );
}

#[test]
fn blocks_arrays_matrices_and_early_returns_are_followed() {
    let workspace = pair(
        "layout(location = 0) IO Block { vec2 uv; flat uint id; float unread; } block;
         layout(location = 3) IO float list[3]; layout(location = 6) IO mat2 turn;
         layout(location = 8, component = 1) IO float sometimes; layout(location = 8, component = 2) IO float twin;",
        "block.uv = corner; block.id = uint(w); block.unread = w; turn = mat2(w, 1, corner.y * 2.0, 0);
         for (int i = 0; i < 3; i++) list[i] = block.uv.x * float(i + 2) + w;
         sometimes = twin = 2.0;
         if (gl_VertexIndex == 1) { twin = 3.0; return; }
         sometimes = 4.0;",
        "vec4(turn * block.uv, list[uint(gl_FragCoord.x) % 3u] + float(block.id), sometimes * 10.0 + twin)",
    );
    assert_eq!(link_and_draw(&workspace), [13, 10, 9, 4]);
}

#[test]
fn what_is_captured_invariant_or_sampled_stays_where_it_is() {
    let outputs = "layout(location = 1, xfb_buffer = 0, xfb_offset = 0) out vec2 captured;
        layout(location = 2) invariant out float steady; layout(location = 3) out float per_sample;
        layout(location = 4) out vec2 shifted; layout(location = 5) out float plain;
        layout(location = 6) out float dead;";
    let code = "captured = corner; steady = per_sample = 1.0; shifted = vec2(2); plain = dead = w;
        gl_PointSize = 3.0; gl_ClipDistance[0] = w;";
    let inputs =
        "layout(location = 2) in float steady; layout(location = 3) sample in float per_sample;
        layout(location = 4) in vec2 shifted; layout(location = 5) in float plain;";
    let colour = "vec4(interpolateAtOffset(shifted, vec2(0.25)), steady, plain)";
    let workspace = Workspace::with(&[
        ("a.vert", &vertex(outputs, code)),
        ("a.frag", &fragment(inputs, colour)),
    ]);
    workspace.run("link a.vert a.frag -o out --validate").succeeds();
    let [before, after] = ["a.vert", "out/a.vert.spv"].map(|file| interface(&workspace, file));
    let [before, after] =
        [&before, &after].map(|it| it["entry_points"][0]["outputs"].as_array().unwrap());
    assert_eq!(after[..4], before[..4]);
    assert_eq!(after.len(), 5);
    let vertex = ir(&workspace, "out/a.vert.spv");
    assert_eq!(vertex.matches("store").count(), 8, "{vertex}");
    assert!(ir(&workspace, "out/a.frag.spv").contains("@Sample"));
}

#[test]
fn a_dead_varying_goes_through_every_stage() {
    let both = |io: &str, suffix: &str| {
        format!(
            "layout(location = 0) {io} vec2 {io}_uv{suffix}; layout(location = 1) {io} float {io}_dead{suffix};"
        )
    };
    let control = format!(
        "#version 450\nlayout(vertices = 3) out; {} {} layout(location = 2) out float shared_up[];
         void main() {{
             out_uv[gl_InvocationID] = in_uv[gl_InvocationID]; out_dead[gl_InvocationID] = in_dead[gl_InvocationID];
             shared_up[gl_InvocationID] = in_uv[gl_InvocationID].x;
             barrier();
             gl_TessLevelOuter[gl_InvocationID] = shared_up[0];
         }}",
        both("in", "[]"),
        both("out", "[]")
    );
    let evaluation = format!(
        "#version 450\nlayout(triangles) in; {} {}
         void main() {{ out_uv = in_uv[1] * gl_TessCoord.x; out_dead = in_dead[0]; }}",
        both("in", "[]"),
        both("out", "")
    );
    let geometry = format!(
        "#version 450\nlayout(triangles) in; layout(points, max_vertices = 2) out; {} {}
         void main() {{
             out_uv = vec2(in_uv[0].x, 1); out_dead = in_dead[0]; EmitVertex();
             out_uv = vec2(in_uv[1].x, 1); out_dead = in_dead[1]; EmitVertex();
         }}",
        both("in", "[]"),
        both("out", "")
    );
    let workspace = Workspace::with(&[
        ("in/a.vert", &vertex(&both("out", ""), "out_uv = corner; out_dead = sin(w);")),
        ("in/a.tesc", &control),
        ("in/a.tese", &evaluation),
        ("in/a.geom", &geometry),
        ("in/a.frag", &fragment(&both("in", ""), "in_uv.xyxy")),
    ]);
    let table = workspace.run("link in -o out --validate --verify-each").succeeds().text();
    let components: Vec<&str> =
        table.lines().skip(1).map(|line| line.split_whitespace().nth(4).unwrap()).collect();
    assert_eq!(components, ["2", "3", "2", "1"], "{table}");
    assert!(!ir(&workspace, "out/a.vert.spv").contains("= sin "));
    assert_eq!(ir(&workspace, "out/a.geom.spv").matches("store %in_uv").count(), 2);
}

#[test]
fn opengl_stages_are_joined_by_name() {
    let vertex = "#version 330
        uniform mat4 view; uniform sampler2D heights; in vec4 place;
        out float unread; out vec2 uv; out vec4 tint;
        void main() { unread = 1.0; uv = vec2(2, 3); tint = vec4(5); gl_Position = view * place * texture(heights, uv); }";
    let fragment = "#version 330
        uniform sampler2D picture; uniform sampler2D heights; uniform float gain;
        in vec4 tint; in vec2 uv; out vec4 colour[2];
        void main() { colour[0] = tint * uv.y; colour[1] = texture(picture, uv) * texture(heights, uv) * gain; }";
    let workspace = Workspace::with(&[("a.vert", vertex), ("a.frag", fragment)]);
    workspace.run("link a.vert a.frag -o out --validate --check -Werror").succeeds();
    assert!(ir(&workspace, "out/a.frag.spv").contains("vec4<f32>(15.0)"));
    let mut names = std::collections::BTreeMap::<u64, Vec<String>>::new();
    for file in ["out/a.vert.spv", "out/a.frag.spv"] {
        for resource in interface(&workspace, file)["resources"].as_array().unwrap() {
            let name = resource["name"].as_str().unwrap_or("default block");
            names.entry(resource["binding"].as_u64().unwrap()).or_default().push(name.into());
        }
    }
    let mut groups: Vec<String> = names.into_values().map(|sharers| sharers.join(" ")).collect();
    groups.sort();
    assert_eq!(groups, ["default block", "default block", "heights heights", "picture"]);
}

#[test]
fn preshaders_get_bindings_that_no_stage_has_and_uniforms_are_baked_in_any() {
    let block = "layout(binding = 0) uniform Scene { float a, b; };";
    let inputs = format!(
        "{block} layout(binding = 1) uniform sampler2D picture;
        layout(binding = 2) uniform Look {{ bool has_fog; }}; layout(location = 0) in float fog;"
    );
    let workspace = Workspace::with(&[
        (
            "a.vert",
            &vertex(
                &format!("{block} layout(location = 0) out float fog;"),
                "fog = w; gl_Position *= sin(a);",
            ),
        ),
        (
            "a.frag",
            &fragment(
                &inputs,
                "texture(picture, gl_FragCoord.xy) * cos(b) + (has_fog ? fog : 0.0)",
            ),
        ),
    ]);
    let run = workspace
        .run("link a.vert a.frag -o out --check -Werror --uniform has_fog=false --preshader")
        .succeeds();
    assert!(run.text().split_whitespace().rev().take(4).eq(["0", "1", "0", "1"]), "{}", run.text());
    let binding = |file: &str| {
        serde_json::from_slice::<Json>(&workspace.read(file)).unwrap()["output"]["binding"].clone()
    };
    assert_eq!([binding("out/a.vert.pre.json"), binding("out/a.frag.pre.json")], [3, 4]);
    workspace.run("link a.vert a.frag -o out --preshader --preshader-binding 0:1").exits(1);
    workspace.run("link a.vert a.frag -o out --preshader pre --preshader-binding 1:0").succeeds();
    assert_eq!([binding("pre/a.vert.pre.json"), binding("pre/a.frag.pre.json")], [0, 1]);
    let wrong = workspace.run("link a.vert a.frag -o out --uniform has_fgo=1").exits(1);
    assert!(wrong.stderr.contains("did you mean `has_fog`?"), "{}", wrong.stderr);
}

#[test]
fn a_file_of_two_stages_is_split() {
    let source = "struct Out { @builtin(position) place: vec4f, @location(0) used: f32, @location(1) dead: f32 }
        @vertex fn vs(@location(0) p: vec4f) -> Out { return Out(p, p.x, sin(p.y)); }
        @fragment fn fs(in: Out) -> @location(0) vec4f { return vec4f(in.used); }";
    let workspace = Workspace::with(&[("a.wgsl", source)]);
    workspace.run("link a.wgsl -o out --validate --check -Werror").succeeds();
    assert_eq!(workspace.files("out"), ["a.wgsl.frag.spv", "a.wgsl.vert.spv"]);
    assert!(!ir(&workspace, "out/a.wgsl.vert.spv").contains("= sin "));
}

#[test]
fn stages_that_do_not_fit_are_refused_and_no_input_is_replaced() {
    let workspace = Workspace::with(&[
        ("a.vert", &vertex("layout(location = 0) out float x;", "x = w;")),
        ("a.frag", &fragment("layout(location = 0) in float x;", "vec4(x)")),
        ("missing.frag", &fragment("layout(location = 1) in float y;", "vec4(y)")),
        ("integer.frag", &fragment("layout(location = 0) flat in int x;", "vec4(x)")),
        ("a.comp", "#version 450\nvoid main() {}"),
    ]);
    for (stages, message) in [
        ("a.vert missing.frag", "reads `y` at location 1"),
        ("a.vert integer.frag", "writes another type there"),
        ("a.vert a.frag missing.frag", "`frag` stage right after a `frag` stage"),
        ("a.vert a.comp", "`comp`"),
        ("a.vert", "at least two stages"),
    ] {
        let run = workspace.run(&format!("link {stages} -o out")).exits(1);
        assert!(run.stderr.contains(message), "{stages}: {}", run.stderr);
        assert!(!workspace.path("out").exists());
    }
    workspace.run("opt a.vert a.frag -o built").succeeds();
    workspace.run("link built -o built").exits(2);
}
