//! What the interpreter notices, and the stages and the ops that no device can be compared on.

use planish::ir::spirv::BuiltIn;
use planish::runtime::{Binding, Format, Image, Interpreter, Job, Lane, Place, Program, Results};
use planish::{Error, ErrorKind, Optimizer};

fn run_with(
    name: &str,
    body: &str,
    prepare: impl FnOnce(&Program, &mut Job),
) -> Result<Results, Error> {
    let shader = Optimizer::new()
        .read(format!("#version 450\n{body}").as_bytes(), Some(name.as_ref()))
        .unwrap();
    let program =
        Program::new(&shader.module, &shader.module.entry_points[0], &Default::default())?;
    let mut job = Job::new();
    job.size = [2, 2];
    prepare(&program, &mut job);
    job.complete(&program)?;
    Interpreter::new().steps(10_000).run(&program, &job)
}

fn compute(statements: &str) -> Result<Results, Error> {
    let source = format!(
        "#extension GL_ARB_shader_clock : require
        layout(local_size_x = 1) in; layout(binding = 0) buffer B {{ int w[]; }};
        void main() {{ int a[2] = int[](1, 2), unset; {statements} }}"
    );
    run_with("a.comp", &source, |program, job| job.set(program, "w", &["0", "2", "-1"]).unwrap())
}

fn floats(results: &Results, place: Place, component: u32) -> Vec<Option<f32>> {
    results.outputs[&Lane { place, component }]
        .iter()
        .map(|bits| bits.map(|bits| f32::from_bits(bits as u32)))
        .collect()
}

#[test]
fn a_fault_is_reported() {
    let faults = [
        ("w[0] = w[w[1] + 1];", "index 3 is out of range for 3 elements"),
        ("a[w[1]] = 0;", "index 2 is out of range for 2 elements"),
        ("w[0] = a[w[2]];", "index -1 is out of range for 2 elements"),
        ("w[0] = ivec2(w[0], 1)[w[1]];", "index 2 is out of range for 2 elements"),
        ("w[0] = 1 / w[0];", "divided by zero"),
        ("w[0] = 1 % w[0];", "divided by zero"),
        ("while (w[0] == 0) {}", "has not ended after 10000 steps"),
        ("if (unset > 0) w[0] = 1;", "undefined"),
    ];
    for (statements, message) in faults {
        let error = compute(statements).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Fault && error.message().contains(message),
            "{statements}: {error}"
        );
    }
}

#[test]
fn an_op_that_cannot_be_executed_is_named_only_if_it_is_reached() {
    let error = compute("w[0] = int(clock2x32ARB().x);").unwrap_err();
    assert_eq!(
        (error.kind(), error.message()),
        (ErrorKind::Unsupported, "the interpreter cannot execute `OpReadClockKHR`")
    );
    compute("if (w[0] != 0) w[0] = int(clock2x32ARB().x);").unwrap();
}

/// The words that a kernel with some extensions leaves in a buffer of eight.
fn words_after(extensions: &[&str], statements: &str) -> Vec<u32> {
    let required = extensions.iter().map(|name| format!("#extension GL_EXT_{name} : require\n"));
    let source = format!(
        "{}layout(local_size_x = 1) in; layout(binding = 0) buffer B {{ uint w[8]; }};
        void main() {{ float one = float(w[0] + 1); {statements} }}",
        required.collect::<String>()
    );
    let results = run_with("a.comp", &source, |_, _| {}).unwrap();
    let bytes = &results.memory[&Binding::at(0, 0)].bytes;
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}

#[test]
fn small_floats_round_to_even_and_overflow_as_their_formats_say() {
    let extensions = ["bfloat16", "float_e4m3", "float_e5m2", "shader_explicit_arithmetic_types"];
    let words = words_after(
        &extensions,
        "bf16vec2 ties = bf16vec2(vec2(257, 259) * one);
        w[0] = uint(float(ties.x)); w[1] = uint(float(ties.y));
        w[2] = bfloat16BitsToUintEXT(bfloat16_t(-1.5 * one));
        w[3] = uint(float(dot(ties, bf16vec2(bfloat16_t(2.0), bfloat16_t(0.5)))));
        w[4] = uint(float(floate4m3_t(19.0 * one)));
        w[5] = floate4m3BitsToUintEXT(floate4m3_t(1000.0 * one));
        w[6] = floate5m2BitsToUintEXT(floate5m2_t(1e6 * one));
        floate4m3_t most; saturatedConvertEXT(most, 1000.0 * one); w[7] = uint(float(most));",
    );
    assert_eq!(words, [256, 260, 0xbfc0, 640, 20, 0x7f, 0x7c, 448]);
}

#[test]
fn undefined_behaviour_is_noted_and_gone_past() {
    let noted = |statements| {
        let results = compute(statements).unwrap();
        results.undefined_behaviour().map(|error| error.message().to_owned()).unwrap_or_default()
    };
    assert!(noted("w[0] = int(1e10 * w[1]);").contains("cannot hold it"));
    assert!(noted("w[0] = (w[0] - 0x7fffffff - 1) / w[2];").contains("divided by -1"));
    assert!(noted("if ((1 << 20 * w[1]) > 0) w[0] = 1;").contains("reaches a branch"));
    assert!(noted("w[0] = a[(1 << 20 * w[1]) & 1];").contains("reaches a branch, an index"));
    assert!(noted("w[0] = 1 << 20 * w[1];").contains("reaches an output"));
    assert_eq!(noted("w[0] = (ivec2(1) << ivec2(40, 3) * w[1]).y;"), "");
}

#[test]
fn an_undefined_value_spreads_lane_by_lane() {
    let results = compute("ivec2 v = ivec2(unset, 5) + 1; w[0] = v.x; w[1] = v.y;").unwrap();
    let data = &results.memory[&Binding::at(0, 0)];
    assert_eq!((data.is_defined(0), data.is_defined(4), data.bytes[4]), (false, true, 6));
}

#[test]
fn a_vertex_shader_gets_its_index_and_its_attributes() {
    let source = "layout(location = 0) in vec2 place; layout(location = 0) out float shade;
        void main() { gl_Position = vec4(place, gl_VertexIndex * 2, 1); shade = place.y; }";
    let results =
        run_with("a.vert", source, |program, job| job.set(program, "place", &["3", "4"]).unwrap())
            .unwrap();
    assert_eq!(
        floats(&results, Place::BuiltIn(BuiltIn::Position), 2),
        [Some(0.0), Some(2.0), Some(4.0)]
    );
    assert_eq!(floats(&results, Place::Location(0), 0), [Some(4.0); 3]);
}

#[test]
fn a_derivative_needs_the_whole_quad_on_the_same_trip() {
    let slopes = |statements: &str| {
        let source = format!(
            "#extension GL_EXT_demote_to_helper_invocation : require
            layout(location = 0) out float o; void main() {{ float x = gl_FragCoord.x; o = 7; {statements} }}"
        );
        floats(&run_with("a.frag", &source, |_, _| {}).unwrap(), Place::Location(0), 0)
    };
    assert_eq!(slopes("if (x < 1) x = -x; o = dFdx(x);"), [Some(2.0); 4]);
    assert_eq!(slopes("if (x < 1) o = dFdx(x);"), [None, Some(7.0), None, Some(7.0)]);
    assert_eq!(slopes("for (int i = 0; i < 2; i++) if (i == int(x)) o = dFdx(x);"), [None; 4]);
    assert_eq!(slopes("if (x < 1) discard; o = dFdx(x);"), [Some(0.0), None, Some(0.0), None]);
    assert_eq!(
        slopes("if (x < 1) demote; o = dFdx(x);"),
        [Some(0.0), Some(1.0), Some(0.0), Some(1.0)]
    );
}

#[test]
fn the_level_of_a_sample_follows_the_slope_of_its_coordinate() {
    let source = "layout(binding = 0) uniform sampler2D t; layout(location = 0) out vec3 o;
        void main() { vec2 at = gl_FragCoord.xy / 4; o = vec3(texture(t, at).x, texture(t, at, 0.5).x, textureGrad(t, at, vec2(0, 0.5), vec2(0)).x); }";
    // Each level of the texture holds its own number.
    let mut image = Image::new(
        Format::wide(planish::ir::Scalar { kind: planish::ir::ScalarKind::Float, width: 32 }),
        [8, 8, 1],
        1,
        |_| [0.0; 4],
    )
    .unwrap();
    for level in 1..4 {
        assert!(image.add_level(|_| [level.into(); 4]));
    }
    let results =
        run_with("a.frag", source, |_, job| drop(job.images.insert(Binding::at(0, 0), image)))
            .unwrap();
    assert_eq!(
        [0, 1, 2].map(|lane| floats(&results, Place::Location(0), lane)[0]),
        [Some(1.0), Some(1.5), Some(2.0)]
    );
}

#[test]
fn a_buffer_and_a_texture_may_share_a_binding() {
    let source =
        "layout(binding = 0) uniform Look { float gain; }; layout(binding = 0) uniform sampler2D t;
        layout(location = 0) out float o; void main() { o = gain * textureSize(t, 0).x; }";
    let results =
        run_with("a.frag", source, |program, job| job.set(program, "gain", &["3"]).unwrap())
            .unwrap();
    assert_eq!(floats(&results, Place::Location(0), 0), [Some(6.0); 4]);
}

#[test]
fn workgroups_that_share_memory_race() {
    let cases = [
        ("w[me] += 1;", false),
        ("w[me] = w[2];", false),
        ("w[0] += 1;", true),
        ("w[me] = 7 + w[1 - me];", true),
        ("if (me == 0) w[0] = w[1]; else w[1] = 9;", true),
        ("w[me] = atomicAdd(w[2], 1);", true),
    ];
    for (statement, races) in cases {
        let source = format!(
            "#version 450
            layout(local_size_x = 1) in; layout(binding = 0) buffer B {{ int w[]; }};
            void main() {{ uint me = gl_WorkGroupID.x; {statement} }}"
        );
        let m = Optimizer::new().read(source.as_bytes(), Some("a.comp".as_ref())).unwrap().module;
        let program = Program::new(&m, &m.entry_points[0], &Default::default()).unwrap();
        let mut job = Job::new();
        job.set(&program, "w", &["1", "2", "3"]).unwrap();
        assert_eq!(Interpreter::new().workgroups_race(&program, &job), Ok(false));
        job.groups = [2, 1, 1];
        assert_eq!(Interpreter::new().workgroups_race(&program, &job), Ok(races), "{statement}");
    }
}
