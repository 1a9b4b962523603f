//! Evaluates the JSON of the `dataflow` plugin on seeded inputs, and compares that with what the
//! interpreter makes of the source. It shares no code with the plugin.

mod evaluate;
mod format;
mod leaves;

use anyhow::{Context, Result, bail, ensure};
use clap::Parser;
use format::{File, Rate};
use planish::runtime::{Comparison, Interpreter, Job, Program, Tolerance};
use planish::{Checker, Optimizer};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Compares a shader with its graph, or a folder with the one that `planish opt` made of it.
#[derive(Parser)]
struct Check {
    source: PathBuf,
    graph: PathBuf,
    /// How far floats may differ, as a share of their size or of 1 [default: not at all, which needs
    /// a graph made with --no-fast-math]
    #[arg(long)]
    tolerance: Option<f64>,
}

impl Check {
    /// Gives how many values agreed.
    fn compare(&self, source: &Path, graph: &Path) -> Result<usize> {
        let m = Optimizer::new().read(&std::fs::read(source)?, Some(source))?.module;
        let file: File = serde_json::from_slice(&std::fs::read(graph)?)?;
        ensure!(file.format == 1, "the JSON has format {}, and this reads format 1", file.format);
        let per_draw = file
            .graphs
            .iter()
            .find(|graph| graph.rate == Rate::Draw)
            .context("there is no graph for each draw")?;
        let tolerance = self.tolerance.map_or(Tolerance::Bits, Tolerance::Relative);
        let mut compared = 0;
        for (entry, seed) in m
            .entry_points
            .iter()
            .flat_map(|entry| (0..Checker::TRIALS).map(move |seed| (entry, seed.into())))
        {
            let (mut job, constants) = Job::seeded(&m, seed);
            let program = Program::new(&m, entry, &constants)?;
            job.complete_seeded(&program, seed)?;
            // The graph for each draw reads the uniforms of every entry point.
            for other in m.entry_points.iter() {
                job.complete_seeded(&Program::new(&m, other, &constants)?, seed)?;
            }
            let Ok(expected) = Interpreter::new().run(&program, &job) else { continue };
            let graph = file.graphs.iter().find(|graph| {
                graph.entry == entry.name && Some(graph.rate) == Rate::of(program.interface().stage)
            });
            let found = evaluate::run(
                per_draw,
                graph.context("an entry point has no graph")?,
                &program,
                &job,
            )?;
            let programs = [&program];
            let comparison = Comparison::new(&programs, &job, &expected, tolerance);
            if let Some(wrong) = comparison.mismatch(&found) {
                bail!(
                    "with seed {seed}, {} is {} in the source and {} in the graph",
                    wrong.place,
                    wrong.expected,
                    wrong.found
                );
            }
            compared += comparison.compared();
        }
        ensure!(compared > 0, "the source gives no value to compare");
        Ok(compared)
    }

    fn pairs(&self) -> Result<Vec<(PathBuf, PathBuf)>> {
        if !self.graph.is_dir() {
            return Ok(vec![(self.source.clone(), self.graph.clone())]);
        }
        let mut pairs = Vec::new();
        for entry in walkdir::WalkDir::new(&self.graph).sort_by_file_name() {
            let graph = entry?.into_path();
            if graph.extension().is_some_and(|extension| extension == "json") {
                pairs.push((
                    self.source.join(graph.strip_prefix(&self.graph)?.with_extension("")),
                    graph,
                ));
            }
        }
        ensure!(!pairs.is_empty(), "{} holds no graph", self.graph.display());
        Ok(pairs)
    }
}

fn main() -> Result<ExitCode> {
    let check = Check::parse();
    let mut values = 0;
    let mut failed = 0;
    let pairs = check.pairs()?;
    for (source, graph) in &pairs {
        match planish::guarded(|| Ok(check.compare(source, graph)))? {
            Ok(count) => values += count,
            Err(error) => {
                failed += 1;
                println!("{}: {error:#}", source.display());
            }
        }
    }
    println!(
        "{} graphs equal their source, in {values} values; {failed} do not",
        pairs.len() - failed
    );
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
