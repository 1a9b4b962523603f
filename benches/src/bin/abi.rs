//! Times passes through the plugin ABI beside the same passes built in. `docs/benchmarks.md` gives
//! the method.

use anyhow::{Result, ensure};
use clap::Parser;
use planish::ir::{Builder, HashMap, Module, Op, Props, Table, Value, text};
use planish::passes::{Context, Pass, Settings, submit};
use planish::{Language, Optimizer, Pipeline};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;
use std::time::Instant;

/// Compares the passes of the `samples` plugin with their built-in twins, on a folder of shaders.
#[derive(Parser)]
struct Bench {
    folder: PathBuf,
    /// How many times each runs; the median counts
    #[arg(long, default_value = "21")]
    rounds: std::num::NonZeroUsize,
}

submit! { Pass::new("twin-guard", "", guard) }
submit! { Pass::new("twin-reuse", "", reuse) }
submit! { Pass::new("twin-unused", "", unused) }
submit! { Pass::new("twin-unused-calls", "", unused) }

fn guard(m: &mut Module, _: &mut Context) -> planish::Result<bool> {
    let mut changed = false;
    for function in m.functions().to_vec() {
        m.walk_mut(m.body(function), &mut |m, inst| {
            if matches!(m.op(inst), Op::Pow | Op::Sqrt) {
                let args = [m.arg(inst, 0), m.splat(m.ty(inst), 0)];
                m.args_mut(inst)[0] = Builder::replacing(m, inst).op(Op::FMax, &args);
                changed = true;
            }
        });
    }
    Ok(changed)
}

fn reuse(m: &mut Module, _: &mut Context) -> planish::Result<bool> {
    let mut blocks: Vec<_> = m.functions().iter().map(|&function| m.body(function)).collect();
    let mut known = HashMap::default();
    let mut changed = false;
    while let Some(block) = blocks.pop() {
        known.clear();
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            let op = m.op(inst);
            if op.is(Props::CONSTRUCT) {
                blocks.extend(m.blocks(inst));
            } else if op.is(Props::SPECULATABLE) {
                m.resolve_operands(inst);
                let first = *known
                    .entry((op, m.ty(inst), m.flags(inst), m.copy_args(inst)))
                    .or_insert(inst);
                if first != inst {
                    m.replace(inst, first);
                    changed = true;
                }
            }
        }
    }
    Ok(changed)
}

fn unused(m: &mut Module, cx: &mut Context) -> planish::Result<bool> {
    let (mut all, mut is_used): (_, Table<Value, bool>) =
        (Vec::with_capacity(m.value_count()), m.table());
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| all.push(inst));
    }
    for &inst in &all {
        for &arg in m.args(inst) {
            is_used[arg] = true;
        }
    }
    let count = all.iter().filter(|&&inst| !is_used[inst] && m.op(inst).is(Props::PURE)).count();
    if count > 0 {
        cx.warn(format!("{count} values are not used"));
    }
    Ok(false)
}

/// The seconds that a pipeline takes on a fresh copy of each module, and what it makes of them.
fn run(pipeline: &Pipeline, modules: &[Module]) -> Result<(f64, Vec<(Module, usize)>)> {
    let settings = Settings::default();
    let mut seconds = 0.0;
    let mut results = Vec::new();
    for mut module in modules.iter().cloned() {
        let start = Instant::now();
        let warnings = pipeline.run(&mut module, &settings)?.warnings.len();
        seconds += start.elapsed().as_secs_f64();
        results.push((module, warnings));
    }
    Ok((seconds, results))
}

fn main() -> Result<()> {
    let bench = Bench::parse();
    let plugin = format!("deps/{DLL_PREFIX}planish_samples{DLL_SUFFIX}");
    planish::plugins::load(std::env::current_exe()?.with_file_name(plugin))?;
    let reader = Optimizer::new().passes("inline,promote,compact")?;
    let mut modules = Vec::new();
    for entry in walkdir::WalkDir::new(&bench.folder).sort_by_file_name() {
        let path = entry?.into_path();
        if path.is_file() && Language::from_path(&path).is_some() {
            let mut shader = reader.read(&std::fs::read(&path)?, Some(&path))?;
            reader.run(&mut shader, &mut |_| {})?;
            modules.push(shader.module);
        }
    }
    ensure!(!modules.is_empty(), "{} holds no shader", bench.folder.display());
    println!(
        "{} modules\n{:<14}{:>12}{:>12}{:>8}",
        modules.len(),
        "pass",
        "built in",
        "plugin",
        "ratio"
    );
    for name in ["guard", "reuse", "unused", "unused-calls"] {
        let pipelines: [Pipeline; 2] =
            [format!("twin-{name}").parse()?, format!("sample-{name}").parse()?];
        let show = |(module, warnings): (Module, usize)| (text::print(&module), warnings);
        let [ours, theirs] = pipelines.each_ref().map(|pipeline| run(pipeline, &modules));
        ensure!(
            ours?.1.into_iter().map(show).eq(theirs?.1.into_iter().map(show)),
            "the two forms of `{name}` differ"
        );
        let mut times = [Vec::new(), Vec::new()];
        for side in [0, 1].repeat(bench.rounds.get()) {
            times[side].push(run(&pipelines[side], &modules)?.0 * 1e3);
        }
        let [built_in, plugin] = times.map(|mut times| {
            *times.select_nth_unstable_by(bench.rounds.get() / 2, f64::total_cmp).1
        });
        println!("{name:<14}{built_in:>9.2} ms{plugin:>9.2} ms{:>8.2}", plugin / built_in);
    }
    Ok(())
}
