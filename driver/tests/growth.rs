//! Control flow costs what it cost on the way in, however many cases or levels it has.

use planish::Optimizer;

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// The SPIR-V that glslang makes of a function `work`, which changes `h` and returns it.
fn compile(body: &str) -> Vec<u32> {
    let source = format!(
        "#version 450
        layout(local_size_x = 1) in;
        layout(binding = 0) buffer Data {{ uint data[]; }};
        uint work(uint h) {{ {body} return h; }}
        void main() {{ for (uint i = 0u; i < data[2]; i++) data[1] = work(data[1]); }}"
    );
    Optimizer::new().read(source.as_bytes(), Some("a.comp".as_ref())).unwrap().words.unwrap()
}

fn assert_grows_at_most(most: f64, body: &str) {
    let input = compile(body);
    for passes in ["", "O", "Os", "scalar"] {
        let optimizer = Optimizer::new().passes(passes).unwrap().validate(true);
        let growth = optimizer.optimize(&input).unwrap().words.len() as f64 / input.len() as f64;
        assert!(growth <= most, "under '{passes}' it grows {growth:.2} times");
    }
}

fn switch(cases: usize, rest: impl Fn(usize) -> &'static str) -> String {
    let cases = each(cases, |n| format!("case {n}u: h = h * 33u + data[{}]; {}\n", n + 3, rest(n)));
    format!("switch (data[0]) {{ {cases} }}")
}

#[test]
fn cases_that_fall_through() {
    for cases in [200, 2000] {
        assert_grows_at_most(1.5, &switch(cases, |_| ""));
    }
}

#[test]
fn cases_that_fall_through_unless_they_leave() {
    let ways = ["if (h == 7u) break;", "if (h == 8u) return 1u;", "", "if (h == 9u) continue;"];
    let switch = switch(400, |n| ways[n % ways.len()]);
    assert_grows_at_most(1.5, &format!("while (h > 99u) {{ {switch} h >>= 1; }}"));
}

#[test]
fn a_flat_switch_is_not_nested() {
    let input = compile(&switch(10_000, |_| ""));
    assert!(Optimizer::new().optimize(&input).unwrap().words.len() < input.len() * 3 / 2);
}

#[test]
fn returns_from_every_level_of_loops_and_switches() {
    let open = |n| match n % 2 {
        0 => format!("while (h > data[{n}]) {{ if (h == {n}u) return h + 1u; h -= data[1];"),
        _ => format!(
            "switch (h & 7u) {{ case 1u: continue; case 2u: return {n}u; case 3u: h++; default:"
        ),
    };
    assert_grows_at_most(1.5, &(each(60, open) + &"h ^= data[0]; }".repeat(60)));
}

#[test]
fn a_pass_that_knows_no_fallthrough_costs_a_constant_factor() {
    let growth = |cases| {
        let input = compile(&switch(cases, |_| ""));
        let optimizer = Optimizer::new().passes("promote,unroll-all").unwrap().validate(true);
        optimizer.optimize(&input).unwrap().words.len() as f64 / input.len() as f64
    };
    assert!(growth(400) < 1.1 * growth(100));
}
