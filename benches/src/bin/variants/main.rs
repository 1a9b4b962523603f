//! Compares a further variant of a prepared shader with the same variant made from the start, in one
//! process. `docs/benchmarks.md` gives the method.

mod uber;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use planish_benches::median;
use planish_opt::ir::specialization::Constant;
use planish_opt::{Optimizer, PreparedShader, Variant, spirv};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// How many variants of the uber-shader are made in each round.
const UBER_VARIANTS: usize = 16;

#[derive(Parser)]
struct Bench {
    /// Measure the .spv files in this folder, with each constant set to its default, in place of the uber-shader
    folder: Option<PathBuf>,
    /// How many times each way runs; the median counts
    #[arg(long, default_value = "21")]
    rounds: std::num::NonZeroUsize,
    /// Write the uber-shader to this file
    #[arg(long, value_name = "FILE", conflicts_with = "folder")]
    keep: Option<PathBuf>,
}

/// A shader, and the values of its constants in each variant.
struct Subject {
    words: Vec<u32>,
    variants: Vec<Vec<(u32, String)>>,
}

fn uber_shader() -> Result<Subject> {
    let optimizer = planish::Optimizer::new().strip_debug(true);
    let words = optimizer.compile(uber::source().as_bytes(), Some("uber.frag".as_ref()))?.words;
    let spelled = |(id, value): (u32, u32)| (id, value.to_string());
    let variant = |number| uber::values(number).into_iter().map(spelled).collect();
    Ok(Subject { words, variants: (0..UBER_VARIANTS).map(variant).collect() })
}

fn with_defaults(path: &Path) -> Result<Subject> {
    let words = spirv::words(&std::fs::read(path)?)?;
    let default = |it: Constant| (it.id.0, planish_opt::ir::show_number(it.scalar, it.default));
    let values = Constant::all(&spirv::read(&words)?.module).into_iter().map(default).collect();
    Ok(Subject { words, variants: vec![values] })
}

/// The time that `work` takes, and the bytes of the outputs whose words it counts.
fn timed(work: impl FnOnce() -> Result<usize>) -> Result<(Duration, usize)> {
    let start = Instant::now();
    let words = work()?;
    Ok((start.elapsed(), 4 * words))
}

/// The same variants, set up for both ways, so that only the work is timed.
struct Contest<'s> {
    from_start: Vec<(&'s [u32], Optimizer)>,
    further: Vec<(&'s PreparedShader, Variant)>,
}

impl<'s> Contest<'s> {
    fn new(subjects: &'s [Subject], prepared: &'s [PreparedShader]) -> Self {
        let mut contest = Contest { from_start: Vec::new(), further: Vec::new() };
        for (subject, prepared) in subjects.iter().zip(prepared) {
            for values in &subject.variants {
                let mut optimizer = Optimizer::new();
                let mut variant = Variant::new();
                for (id, value) in values {
                    optimizer = optimizer.specialize(id, value);
                    variant = variant.specialize(id, value);
                }
                contest.from_start.push((&subject.words, optimizer));
                contest.further.push((prepared, variant));
            }
        }
        contest
    }

    fn run_from_start(&self) -> Result<usize> {
        let run =
            |(words, optimizer): &(&[u32], Optimizer)| Ok(optimizer.optimize(words)?.words.len());
        self.from_start.iter().map(run).sum()
    }

    fn run_further(&self) -> Result<usize> {
        let run = |(shader, variant): &(&PreparedShader, Variant)| {
            Ok(shader.variant(variant)?.words.len())
        };
        self.further.iter().map(run).sum()
    }
}

fn race(subjects: &[Subject], rounds: usize) -> Result<()> {
    let prepare = |subject: &Subject| Optimizer::new().prepare(&subject.words);
    let start = Instant::now();
    let prepared = subjects.iter().map(prepare).collect::<planish_opt::Result<Vec<_>>>()?;
    let preparing = start.elapsed().as_secs_f64() / subjects.len() as f64;
    let contest = Contest::new(subjects, &prepared);

    let mut times: [Vec<Duration>; 2] = Default::default();
    let mut bytes = [0; 2];
    for _ in 0..rounds {
        let outcomes = [timed(|| contest.run_from_start())?, timed(|| contest.run_further())?];
        for (way, (time, size)) in outcomes.into_iter().enumerate() {
            times[way].push(time);
            bytes[way] = size;
        }
    }
    let count = contest.further.len();
    let input_bytes = subjects.iter().map(|it| 4 * it.words.len()).sum::<usize>() / subjects.len();
    let [from_start, further] =
        times.map(|mut times| median(&mut times).as_secs_f64() / count as f64);
    println!(
        "{count} variants of {} shaders of {input_bytes} bytes; each figure is a mean",
        subjects.len()
    );
    println!("  preparing         {:9.1} us", preparing * 1e6);
    println!("  from the start    {:9.1} us{:9} bytes", from_start * 1e6, bytes[0] / count);
    println!("  a further variant {:9.1} us{:9} bytes", further * 1e6, bytes[1] / count);
    println!("A further variant is {:.1} times as fast", from_start / further);
    Ok(())
}

fn main() -> Result<()> {
    let bench = Bench::parse();
    let mut subjects = Vec::new();
    if let Some(folder) = &bench.folder {
        for path in planish_benches::spirv_files(folder)? {
            subjects.push(with_defaults(&path).with_context(|| path.display().to_string())?);
        }
        ensure!(!subjects.is_empty(), "{} holds no .spv file", folder.display());
    } else {
        let subject = uber_shader()?;
        if let Some(path) = &bench.keep {
            std::fs::write(path, spirv::bytes(&subject.words))?;
        }
        subjects.push(subject);
    }
    race(&subjects, bench.rounds.get())
}
