//! Times the flattening of a loop, `-O` on a switch whose cases fall through and on many declarations,
//! `lint` and the source writers, each at two sizes.
//! `docs/benchmarks.md` gives the method.

mod declarations;
mod sources;

use anyhow::{Context, Result};
use clap::Parser;
use planish::{Optimizer, PreshaderOptions, Target};
use std::time::{Duration, Instant};

/// Compares the time for a large shader with that for a tenth of it.
#[derive(Parser)]
struct Scaling {
    /// How many times each is optimized; the median counts
    #[arg(long, default_value = "21")]
    rounds: std::num::NonZeroUsize,
}

const COPIES: [u32; 2] = [410, 4096];

const BODIES: [(&str, &str); 3] = [
    ("a plain sum", "sum += sin(at.x * f32(i));"),
    (
        "break and continue",
        "let v = sin(at.x * f32(i) + sum); if v > 0.99 { break; } if v < 0.0 { continue; } sum += v;",
    ),
    (
        "a call that returns early",
        "sum = sum * 0.5 + wave(at.x + f32(i), sum) / gain; if sum > 9.0 { return sum; }",
    ),
];

fn source(copies: u32, body: &str) -> String {
    format!(
        "@group(0) @binding(0) var<uniform> gain: f32;
        fn wave(x: f32, y: f32) -> f32 {{ if x < y {{ return y * cos(gain); }} return sin(x); }}
        @fragment fn main(@location(0) at: vec2f) -> @location(0) f32 {{
            var sum = at.y;
            for (var i = 0; i < {copies}; i++) {{ {body} }}
            return sum;
        }}"
    )
}

const CASES: [u32; 2] = [200, 2000];

/// WGSL has no fallthrough, so this is GLSL.
fn switch_source(cases: u32) -> String {
    let case = |n: u32| format!("case {n}u: hash = hash * 33u + data[{}];\n", n + 2);
    format!(
        "#version 450
        layout(local_size_x = 1) in;
        layout(binding = 0) buffer Data {{ uint data[]; }};
        void main() {{ uint hash = data[1]; switch (data[0]) {{ {} }} data[1] = hash; }}",
        (0..cases).map(case).collect::<String>()
    )
}

/// The median milliseconds for `work` on each of two inputs, which take turns.
fn time_both<I, O>(
    inputs: &[I],
    rounds: usize,
    work: impl Fn(&I) -> planish::Result<O>,
) -> Result<[f64; 2]> {
    let mut times = [const { Vec::<Duration>::new() }; 2];
    for (index, input) in inputs.iter().enumerate().cycle().take(2 * rounds) {
        let start = Instant::now();
        work(input)?;
        times[index].push(start.elapsed());
    }
    Ok(times.map(|mut times| times.select_nth_unstable(rounds / 2).1.as_secs_f64() * 1e3))
}

fn loops(rounds: usize) -> Result<()> {
    let reader = Optimizer::new().passes("")?;
    let flattener = Optimizer::new().target(Target::flat())?.preshader(PreshaderOptions::new());
    println!("{:<28}{:>12}{:>14}{:>8}", "loop", "410 copies", "4,096 copies", "ratio");
    for (name, body) in BODIES {
        let compile = |&copies| Ok(reader.compile(source(copies, body).as_bytes(), None)?.words);
        let modules = COPIES.iter().map(compile).collect::<Result<Vec<_>>>()?;
        let [small, large] = time_both(&modules, rounds, |words| flattener.optimize(words))?;
        println!("{name:<28}{small:>9.2} ms{large:>11.2} ms{:>8.1}", large / small);
    }
    Ok(())
}

fn switches(rounds: usize) -> Result<()> {
    let optimizer = Optimizer::new();
    let compile = |&cases| {
        let shader =
            optimizer.read(switch_source(cases).as_bytes(), Some("switch.comp".as_ref()))?;
        shader.words.context("glslang gave no SPIR-V")
    };
    let modules = CASES.iter().map(compile).collect::<Result<Vec<_>>>()?;
    let times = time_both(&modules, rounds, |words| optimizer.optimize(words))?;
    println!("\n{:<28}{:>12}{:>14}{:>8}", "cases that fall through", "-O", "input", "growth");
    for ((cases, input), time) in CASES.iter().zip(&modules).zip(times) {
        let growth = optimizer.optimize(input)?.words.len() as f64 / input.len() as f64;
        println!("{cases:<28}{time:>9.2} ms{:>8} bytes{growth:>8.2}", 4 * input.len());
    }
    Ok(())
}

fn main() -> Result<()> {
    let rounds = Scaling::parse().rounds.get();
    loops(rounds)?;
    switches(rounds)?;
    declarations::run(rounds)?;
    sources::run(rounds)
}
