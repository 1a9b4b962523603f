//! Runs a folder of SPIR-V through Planish and through spirv-opt, and compares their CPU time and
//! their output. `docs/benchmarks.md` gives the method.

mod baseline;
mod measure;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use measure::cpu_time;
use planish::body_instructions;
use planish_benches::{median, spirv_files};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// Compares `planish opt -j 1` with `spirv-opt --skip-validation` on every .spv file in a folder.
#[derive(Parser)]
struct Bench {
    folder: PathBuf,
    /// Compare -Os in place of -O
    #[arg(long)]
    size: bool,
    /// How many times each tool runs; the median counts
    #[arg(long, default_value = "5")]
    rounds: std::num::NonZeroUsize,
    /// How many of the modules where Planish does worst are listed
    #[arg(long, default_value_t = 5)]
    worst: usize,
    /// The command to measure, with `planish-opt` beside it [default: a release build of this checkout]
    #[arg(long)]
    planish: Option<PathBuf>,
    #[arg(long, default_value = "spirv-opt")]
    peer: PathBuf,
    /// Compare with this other build of `planish` in place of spirv-opt, and fail on a slowdown
    #[arg(long, value_name = "PLANISH", conflicts_with = "peer")]
    baseline: Option<PathBuf>,
    /// How many percent more time than the baseline's is a slowdown
    #[arg(long, value_name = "PERCENT", default_value_t = 3.0, requires = "baseline")]
    tolerance: f64,
}

/// A module that both tools optimize.
struct Module {
    origin: PathBuf,
    /// Its name in each folder of the scratch space.
    file: String,
}

struct Race {
    planish: PathBuf,
    peer: PathBuf,
    level: &'static str,
    scratch: tempfile::TempDir,
}

impl Race {
    fn path(&self, folder: &str, module: &Module) -> PathBuf {
        self.scratch.path().join(folder).join(&module.file)
    }

    fn ours(&self, input: &Path, output: &Path) -> Command {
        let mut command = Command::new(&self.planish);
        command.args(["opt", "-j", "1", self.level]).arg(input).arg("-o").arg(output);
        command
    }

    fn ours_alone(&self, module: &Module) -> Command {
        self.ours(&self.path("in", module), &self.path("ours", module))
    }

    /// A program that has spirv-opt's flags, on one module.
    fn like_peer(&self, program: &Path, module: &Module, folder: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args([self.level, "--skip-validation"])
            .arg(self.path("in", module))
            .arg("-o")
            .arg(self.path(folder, module));
        command
    }

    fn theirs(&self, module: &Module) -> Command {
        self.like_peer(&self.peer, module, "theirs")
    }

    /// Copies in each module that the peer takes, which also warms both tools up.
    fn gather(&self, folder: &Path) -> Result<Vec<Module>> {
        ["in", "ours", "theirs"]
            .iter()
            .try_for_each(|name| fs::create_dir(self.scratch.path().join(name)))?;
        let mut modules = Vec::new();
        let mut refused = 0;
        for origin in spirv_files(folder)? {
            let module = Module { file: format!("{}.spv", modules.len()), origin };
            fs::copy(&module.origin, self.path("in", &module))?;
            let peer = self
                .theirs(&module)
                .output()
                .with_context(|| format!("cannot run {}", self.peer.display()))?;
            if peer.status.success() {
                cpu_time([self.ours_alone(&module)])
                    .with_context(|| module.origin.display().to_string())?;
                modules.push(module);
            } else {
                fs::remove_file(self.path("in", &module))?;
                refused += 1;
            }
        }
        ensure!(!modules.is_empty(), "{} holds no .spv file that the peer takes", folder.display());
        println!(
            "{} modules under {}; {refused} more are left out, since spirv-opt refuses them",
            modules.len(),
            self.level
        );
        Ok(modules)
    }

    fn compare_time(&self, modules: &[Module], rounds: usize) -> Result<()> {
        let [input, output] = ["in", "ours"].map(|name| self.scratch.path().join(name));
        let mut times: [Vec<Duration>; 4] = Default::default();
        let drop_in = self.planish.with_file_name("planish-opt");
        for _ in 0..rounds {
            // Each run starts with no outputs, so that none pays for freeing the last one's.
            let clear = |folder| {
                modules.iter().try_for_each(|module| fs::remove_file(self.path(folder, module)))
            };
            clear("theirs")?;
            times[0].push(cpu_time(modules.iter().map(|module| self.theirs(module)))?);
            clear("ours")?;
            times[1].push(cpu_time([self.ours(&input, &output)])?);
            clear("ours")?;
            times[3].push(cpu_time(modules.iter().map(|it| self.like_peer(&drop_in, it, "ours")))?);
            clear("ours")?;
            times[2].push(cpu_time(modules.iter().map(|module| self.ours_alone(module)))?);
        }
        println!("\nCPU time, user and system; the median of {rounds} rounds, and their range");
        let peer = median(&mut times[0]);
        let labels = [
            "spirv-opt, a process a file",
            "planish, the folder",
            "planish, a process a file",
            "planish-opt, a process a file",
        ];
        for (label, times) in labels.into_iter().zip(&mut times) {
            let [middle, least, most] =
                [median(times), times[0], times[rounds - 1]].map(|time| time.as_secs_f64());
            println!(
                "  {label:<32}{middle:8.3} s  ({least:.3} to {most:.3}){:8.1} x",
                peer.as_secs_f64() / middle
            );
        }
        Ok(())
    }

    fn compare_output(&self, modules: &[Module], worst: usize) -> Result<()> {
        let count =
            |folder, module| anyhow::Ok(body_instructions(&fs::read(self.path(folder, module))?)?);
        let counts = modules
            .iter()
            .map(|module| Ok((count("ours", module)?, count("theirs", module)?, module)));
        let mut counts: Vec<(usize, usize, &Module)> = counts.collect::<Result<_>>()?;
        let ratio = |&(ours, theirs, _): &(usize, usize, &Module)| {
            ours.max(1) as f64 / theirs.max(1) as f64
        };
        counts.sort_by(|a, b| ratio(b).total_cmp(&ratio(a)));
        let mean =
            (counts.iter().map(|count| ratio(count).ln()).sum::<f64>() / counts.len() as f64).exp();
        let share =
            |test: fn(f64) -> bool| counts.iter().filter(|count| test(ratio(count))).count();
        println!(
            "\nInstructions in function bodies, Planish's over spirv-opt's\n  geometric mean {mean:.3}"
        );
        println!(
            "  fewer in {} modules, more in {}, over 5% more in {}",
            share(|r| r < 1.0),
            share(|r| r > 1.0),
            share(|r| r > 1.05)
        );
        for count @ (ours, theirs, module) in counts.iter().take(worst) {
            println!("  {:.2}  {ours} against {theirs}  {}", ratio(count), module.origin.display());
        }
        Ok(())
    }
}

fn main() -> Result<()> {
    let bench = Bench::parse();
    let planish = bench.planish.map_or_else(planish_benches::release_build, Ok)?;
    let level = if bench.size { "-Os" } else { "-O" };
    if let Some(baseline) = &bench.baseline {
        let builds = [baseline.as_path(), &planish];
        let ratio = baseline::compare(builds, level, &bench.folder, bench.rounds.get())?;
        let most = 1.0 + bench.tolerance / 100.0;
        ensure!(
            ratio <= most,
            "this build takes {ratio:.3} of the baseline's time, which is over {most}"
        );
        return Ok(());
    }
    let race = Race { planish, peer: bench.peer, level, scratch: tempfile::tempdir()? };
    let modules = race.gather(&bench.folder)?;
    race.compare_time(&modules, bench.rounds.get())?;
    race.compare_output(&modules, bench.worst)
}
