//! Timed runs are set up as an application's are, and runs for results stay safe.

use crate::{Case, Mock, compute, fragment};
use serde_json::Value;

fn shader() -> String {
    compute(
        &[],
        "layout(binding = 0) uniform Given { uvec4 given; };
        void main() { words[0] += given.x; }",
    )
}

/// The figures of the one shader of the mock. `bench` has no flag for the validation layer, so the
/// loader is asked for it, and it writes to standard output.
fn bench(mock: Mock, file: &str) -> (Mock, Value) {
    let mock = Mock(mock.0.with_variable("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"));
    let run = mock.run(&format!("bench {file} --device --repeats 1 --json r.json")).succeeds();
    let said = run.text() + &run.stderr;
    assert!(!said.contains("VUID"), "{said}");
    let report: Value = serde_json::from_slice(&mock.0.read("r.json")).unwrap();
    (mock, report["shaders"][0]["results"][0].clone())
}

#[test]
fn timed_shaders_have_local_buffers_and_no_robust_access() {
    let (mock, _) = bench(Mock::new("", &[("a.comp", &shader())]), "a.comp");
    let log = mock.log();
    let (_, timed) = log.split_once("create device: robust buffers 0, images 0").unwrap();
    assert!(!timed.contains("create device"), "{log}");
    for usage in ["UNIFORM_BUFFER", "STORAGE_BUFFER"] {
        assert!(timed.contains(&format!("{usage}\nallocate DEVICE_LOCAL\n")), "{log}");
        assert!(!log.contains(&format!("{usage}\nallocate HOST_VISIBLE")), "{log}");
    }
    // The warm-up and the repeat each launch twice, and each launch starts from the same bytes.
    assert_eq!(mock.count("copy 16 bytes"), 4);
    assert_eq!(mock.count("copy 4096 bytes"), 4);
}

#[test]
fn runs_for_results_are_robust() {
    let mock = Case("a.comp", &shader()).runs("");
    assert_eq!(mock.count("create device: robust buffers 1, images 1"), 1);
    assert_eq!(mock.count("create device"), 1);
}

#[test]
fn the_time_is_that_of_the_devices_clock_even_when_it_wraps() {
    let first_tick = (1u64 << 36) - 100;
    let clock =
        format!("timestampValidBits=36 timestampPeriod=2.5 firstTick={first_tick} lastTick=300");
    let drawn = fragment(&[], "void main() { colour = gl_FragCoord; }");
    for (file, source) in [("a.comp", shader()), ("a.frag", drawn)] {
        let (_, figures) = bench(Mock::new(&clock, &[(file, &source)]), file);
        assert_eq!(figures["execute_seconds"], 1e-6, "{file}");
    }
}

#[test]
fn a_device_with_no_clock_is_timed_by_the_hosts() {
    let (mock, figures) =
        bench(Mock::new("timestampValidBits=0", &[("a.comp", &shader())]), "a.comp");
    assert!(figures["execute_seconds"].as_f64() > Some(0.0), "{figures}");
    assert_eq!(mock.count("read timestamps"), 0);
}

#[test]
fn a_shader_that_leaves_its_buffer_at_the_far_pixels_is_not_timed() {
    for (len, is_timed) in [(256, true), (255, false)] {
        let source = fragment(
            &[],
            &format!(
                "layout(binding = 0) readonly buffer Rows {{ vec4 rows[{len}]; }};
                void main() {{ colour = rows[int(gl_FragCoord.y)]; }}"
            ),
        );
        let (_, figures) = bench(Mock::new("", &[("a.frag", &source)]), "a.frag");
        assert_eq!(figures["execute_seconds"].is_number(), is_timed, "{figures}");
    }
}
