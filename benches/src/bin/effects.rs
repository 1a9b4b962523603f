//! Times frames of an effect program, optimized and not. `docs/benchmarks.md` gives the method.

use anyhow::Result;
use clap::Parser;
use planish::effects::{Compiler, Library, Renderer};
use planish::{Vulkan, VulkanOptions};
use std::time::Instant;

/// Compares the time of a frame with and without --no-optimize, on lavapipe.
#[derive(Parser)]
struct Bench {
    #[arg(
        default_value = "osc(10).grade(hue: 40).invert().colorize().vignette().grade(0.3).out(o0)"
    )]
    program: String,
    /// The width and the height
    #[arg(long, default_value_t = 1024)]
    size: u32,
    /// How many frames of each are timed; the median counts
    #[arg(long, default_value = "41")]
    rounds: std::num::NonZeroUsize,
}

fn main() -> Result<()> {
    let bench = Bench::parse();
    let vulkan = Vulkan::open(&VulkanOptions::new().device("lavapipe"))?;
    let compiler = Compiler::new(Library::embedded()).size(bench.size, bench.size);
    let plans =
        [compiler.clone().optimize(false).plan(&bench.program)?, compiler.plan(&bench.program)?];
    let mut renderers = [Renderer::new(&plans[0], &vulkan)?, Renderer::new(&plans[1], &vulkan)?];
    let mut times = [Vec::new(), Vec::new()];
    for round in 0..=bench.rounds.get() {
        for (renderer, times) in renderers.iter_mut().zip(&mut times) {
            let start = Instant::now();
            renderer.start(round as f64 / 60.0).and_then(|()| renderer.finish())?;
            // The driver compiles during the first frame.
            if round > 0 {
                times.push(start.elapsed().as_secs_f64() * 1e3);
            }
        }
    }
    let medians = times
        .map(|mut times| *times.select_nth_unstable_by(bench.rounds.get() / 2, f64::total_cmp).1);
    for ((label, plan), median) in ["not optimized", "optimized"].iter().zip(&plans).zip(medians) {
        println!(
            "{label:<16}{:>3} passes{median:>9.2} ms{:>7.2} x",
            plan.pass_count(),
            medians[0] / median
        );
    }
    Ok(())
}
