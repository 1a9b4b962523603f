//! Times the flattening of one loop at two sizes. `docs/benchmarks.md` gives the method.

use anyhow::Result;
use clap::Parser;
use planish::{Optimizer, PreshaderOptions, Target};
use std::time::{Duration, Instant};

/// Compares the time to flatten a loop of 4,096 copies with that for one of 410.
#[derive(Parser)]
struct Scaling {
    /// How many times each is flattened; the median counts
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

fn main() -> Result<()> {
    let (rounds, reader) = (Scaling::parse().rounds.get(), Optimizer::new().passes("")?);
    let flattener = Optimizer::new().target(Target::flat())?.preshader(PreshaderOptions::new());
    println!("{:<28}{:>12}{:>14}{:>8}", "loop", "410 copies", "4,096 copies", "ratio");
    for (name, body) in BODIES {
        let modules =
            COPIES.iter().map(|&copies| reader.compile(source(copies, body).as_bytes(), None));
        let (modules, mut times) =
            (modules.collect::<Result<Vec<_>, _>>()?, [const { Vec::<Duration>::new() }; 2]);
        for (index, module) in modules.iter().enumerate().cycle().take(2 * rounds) {
            let start = Instant::now();
            flattener.optimize(&module.words)?;
            times[index].push(start.elapsed());
        }
        let [small, large] =
            times.map(|mut times| times.select_nth_unstable(rounds / 2).1.as_secs_f64() * 1e3);
        println!("{name:<28}{small:>9.2} ms{large:>11.2} ms{:>8.1}", large / small);
    }
    Ok(())
}
