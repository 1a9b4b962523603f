//! Measures generated huge shaders beside spirv-opt, and how each pass scales on them.
//! `docs/benchmarks.md` gives the method.

mod shapes;

use anyhow::{Result, ensure};
use clap::Parser;
use planish::passes::Pass;
use planish::{Optimizer, Shader};
use shapes::SHAPES;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use wait4::Wait4;

/// Below this many milliseconds at the large size, a ratio is mostly noise.
const FLOOR: f64 = 1.0;

const PEER_FLAGS: &str = "-O --skip-validation";

/// How many times each of Planish's commands runs.
const RUNS: usize = 11;

#[derive(Parser)]
struct Bench {
    /// Compare each pass at a tenth of the size and at the whole, and leave spirv-opt out
    #[arg(long)]
    scaling: bool,
    /// Keep the shaders in this folder
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
    /// The command to measure, with `planish-opt` beside it [default: a release build of this checkout]
    #[arg(long)]
    planish: Option<PathBuf>,
}

/// The CPU seconds and the peak megabytes of a command.
fn usage(program: &Path, flags: &str, input: &Path, output: &Path) -> Result<[f64; 2]> {
    let ended = Command::new(program)
        .args(flags.split(' '))
        .arg(input)
        .arg("-o")
        .arg(output)
        .spawn()?
        .wait4()?;
    ensure!(ended.status.success(), "{} failed on {}", program.display(), input.display());
    Ok([(ended.rusage.utime + ended.rusage.stime).as_secs_f64(), ended.rusage.maxrss as f64 / 1e6])
}

/// The usage of the run whose time is the median of `runs`.
fn median_usage(runs: usize, run: impl Fn() -> Result<[f64; 2]>) -> Result<[f64; 2]> {
    let mut usages = (0..runs).map(|_| run()).collect::<Result<Vec<_>>>()?;
    Ok(*usages.select_nth_unstable_by(runs / 2, |a, b| a[0].total_cmp(&b[0])).1)
}

/// Children do all the work, since a child's peak memory starts from its parent's.
fn race(planish: &Path, folder: &Path) -> Result<()> {
    let drop_in = planish.with_file_name("planish-opt");
    let instructions =
        |path: &Path| anyhow::Ok(planish::body_instructions(&std::fs::read(path)?)? as f64);
    for shape in &SHAPES {
        let [source, input, ours, theirs] = ["wgsl", "spv", "ours", "theirs"]
            .map(|end| folder.join(shape.0.replace(' ', "-")).with_extension(end));
        std::fs::write(&source, shape.source(shape.1))?;
        usage(planish, "opt --passes= --strip-debug", &source, &input)?;
        println!("{}, {:.2} MB", shape.0, input.metadata()?.len() as f64 / 1e6);

        let [peer_time, peer_memory] = usage("spirv-opt".as_ref(), PEER_FLAGS, &input, &theirs)?;
        println!("  {:<12}{peer_time:>8.4} s{peer_memory:>7.1} MB", "spirv-opt");
        let commands = [("planish", planish, "opt -O -j 1"), ("planish-opt", &drop_in, PEER_FLAGS)];
        for (name, program, flags) in commands {
            let [time, memory] = median_usage(RUNS, || usage(program, flags, &input, &ours))?;
            println!(
                "  {name:<12}{time:>8.4} s{memory:>7.1} MB{:>6.0} times less CPU, {:.2} of the memory, {:.2} of the instructions",
                peer_time / time,
                memory / peer_memory,
                instructions(&ours)? / instructions(&theirs)?,
            );
        }
    }
    Ok(())
}

/// The least milliseconds of five runs, and the arena's bytes after one.
fn cost(optimizer: &Optimizer, shader: &Shader) -> Result<[f64; 2]> {
    let mut least = [f64::INFINITY; 2];
    for mut copy in std::iter::repeat_n(shader, 5).cloned() {
        let start = Instant::now();
        optimizer.run(&mut copy, &mut |_| {})?;
        least =
            [least[0].min(start.elapsed().as_secs_f64() * 1e3), copy.module.arena_bytes() as f64];
    }
    Ok(least)
}

/// Each pass runs on the shader as it is read, and after inlining and promotion.
fn scaling() -> Result<()> {
    let passes = Pass::all()
        .into_iter()
        .filter(|pass| !pass.is_check() && !pass.is_contract())
        .map(Pass::name);
    for shape in &SHAPES {
        let mut rows = Vec::new();
        for first in ["", "inline,promote,compact"] {
            let reader = Optimizer::new().passes(first)?;
            let [small, large] = [shape.1 / 10, shape.1]
                .map(|size| reader.compile(shape.source(size).as_bytes(), None)?.read_back());
            let small = small?;
            let large = large?;
            for name in passes.clone().chain(["O", "Os"]) {
                let optimizer = Optimizer::new().passes(name)?;
                let (small, large) = (cost(&optimizer, &small)?, cost(&optimizer, &large)?);
                rows.extend(
                    (large[0] > FLOOR)
                        .then(|| (large[0] / small[0], large[1] / small[1], large[0], name, first)),
                );
            }
        }
        rows.sort_by(|a, b| b.0.total_cmp(&a.0));
        let over = rows.iter().filter(|row| row.0 > 13.0).count();
        let memory = rows.iter().map(|row| row.1).fold(0.0, f64::max);
        println!(
            "{}: {over} of {} take over 13 times as long; the arena grows at most {memory:.1} times",
            shape.0,
            rows.len()
        );
        for (time, _, large, name, first) in rows.iter().take(over.max(1)) {
            println!(
                "  {time:>6.1} x{large:>10.1} ms  {name}{}",
                if first.is_empty() { "" } else { ", once promoted" }
            );
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    let bench = Bench::parse();
    let scratch = tempfile::tempdir()?;
    if bench.scaling {
        return scaling();
    }
    let folder = bench.keep.as_deref().unwrap_or(scratch.path());
    std::fs::create_dir_all(folder)?;
    race(&bench.planish.map_or_else(planish_benches::release_build, Ok)?, folder)
}
