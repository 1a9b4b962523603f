//! Every shader of the corpus comes out valid and computes the same, under the built-in pipelines
//! and random ones. Every lint rule runs on it without failing.

use libtest_mimic::{Arguments, Failed, Trial};
use planish::ir::{Module, text};
use planish::passes::{Lint, lint};
use planish::{
    Checker, ErrorKind, Format, Optimizer, PreshaderOptions, Shader, SourceLanguage, Target,
    Verdict,
};
use planish_testsuite::{corpus, random_pipeline, require_finished, test_name};
use std::path::Path;

fn main() {
    let files = corpus()
        .into_iter()
        .map(|path| Trial::test(test_name(&path), move || run(&std::fs::read(&path)?, &path)));
    let all = &vello_shaders::SHADERS;
    let vello = [
        &all.coarse,
        &all.fine_area,
        &all.fine_msaa16,
        &all.flatten,
        &all.binning,
        &all.clip_leaf,
        &all.draw_leaf,
        &all.path_count,
        &all.path_tiling,
        &all.pathtag_scan_large,
        &all.backdrop_dyn,
        &all.tile_alloc,
    ];
    let vello = vello.map(|shader| {
        let source = shader.wgsl.code.to_string();
        Trial::test(format!("vello/{}", shader.name), move || {
            run(source.as_bytes(), "vello.wgsl".as_ref())
        })
    });
    libtest_mimic::run(&Arguments::from_args(), files.chain(vello).collect()).exit();
}

fn run(source: &[u8], path: &Path) -> Result<(), Failed> {
    let shader = Optimizer::new().read(source, Some(path))?;
    let mut rng = fastrand::Rng::with_seed(source.len() as u64);
    for passes in ["", "O", "Os", &random_pipeline(&mut rng)] {
        check(shader.clone(), passes).map_err(|error| {
            format!("under --passes '{passes}': {}", error.message().unwrap_or_default())
        })?;
    }
    let within =
        |step| move |error: Failed| format!("{step}: {}", error.message().unwrap_or_default());
    lint(&shader.module, &Lint::all(), Optimizer::new().settings())?;
    scalarizes(&shader).map_err(within("under scalarize"))?;
    comes_through_wgsl(&shader).map_err(within("as WGSL"))?;
    flattens(&shader).map_err(|error| within("under flatten")(error).into())
}

fn check(mut shader: Shader, passes: &str) -> Result<(), Failed> {
    let optimizer = Optimizer::new().passes(passes)?.verify_each(true).validate(true);
    computes_the_same(&shader, Optimizer::new().passes(passes)?)?;
    optimizer.run(&mut shader, &mut |_| {})?;
    text_parses_back(&shader.module)?;
    let words = optimizer.write(shader.module)?;
    Optimizer::new()
        .verify_each(true)
        .optimize(&words)
        .map_err(|error| format!("on its own output: {error}"))?;
    Ok(())
}

fn computes_the_same(shader: &Shader, optimizer: Optimizer) -> Result<(), Failed> {
    let reports =
        Checker::new(optimizer.fast_math(false)).trials(4).steps(300_000).check(shader)?;
    match reports.iter().find(|report| matches!(report.verdict, Verdict::Different(_))) {
        Some(report) => Err(format!("{report:?}").into()),
        None => Ok(()),
    }
}

/// The pass alone, and the target's own pipeline, which ends by refusing what is left of vectors.
fn scalarizes(shader: &Shader) -> Result<(), Failed> {
    for passes in ["scalarize,require-target", "scalar"] {
        let optimizer = Optimizer::new().target(Target::scalar())?.passes(passes)?;
        computes_the_same(shader, optimizer.validate(true))?;
    }
    Ok(())
}

/// Or it is refused for what WGSL lacks. A warning says that its interface has changed.
fn comes_through_wgsl(shader: &Shader) -> Result<(), Failed> {
    let optimizer = Optimizer::new().fast_math(false);
    let mut optimized = Shader::new(shader.module.clone());
    optimizer.run(&mut optimized, &mut |_| {})?;
    let written = match optimizer.emit(optimized, &Format::Source(SourceLanguage::Wgsl)) {
        Err(error) if error.kind() == ErrorKind::Target => return Ok(()),
        written => written?,
    };
    let text = String::from_utf8_lossy(&written.bytes);
    let again = optimizer
        .read(&written.bytes, Some("a.wgsl".as_ref()))
        .map_err(|error| format!("{error}\n{text}"))?;
    // The first two seeds leave specialization constants at their defaults.
    let reports =
        Checker::new(Optimizer::new()).trials(2).steps(300_000).compare(shader, &again)?;
    match reports.iter().find(|report| {
        written.warnings.is_empty() && matches!(report.verdict, Verdict::Different(_))
    }) {
        Some(report) => Err(format!("{report:?}\n{text}").into()),
        None => Ok(()),
    }
}

/// Or it is refused for one of the reasons that flattening gives.
fn flattens(shader: &Shader) -> Result<(), Failed> {
    use ErrorKind::*;
    let optimizer = Optimizer::new()
        .passes("flatten")?
        .preshader(PreshaderOptions::new())
        .verify_each(true)
        .validate(true);
    let mut flat = shader.clone();
    match optimizer.run(&mut flat, &mut |_| {}) {
        Err(error)
            if matches!(error.kind(), UnboundedLoop | UnrollCap | NotALeaf | GuardedEffect) =>
        {
            return Ok(());
        }
        outcome => drop(outcome?),
    }
    require_finished(&flat.module, optimizer.settings())?;
    optimizer.output(flat)?;
    computes_the_same(shader, optimizer.validate(false))
}

fn text_parses_back(module: &Module) -> Result<(), Failed> {
    let printed = text::print(module);
    let again = text::print(&text::parse(&printed)?);
    match printed.lines().zip(again.lines()).find(|(a, b)| a != b) {
        _ if printed == again => Ok(()),
        difference => Err(format!("the text parses back to another module: {difference:?}").into()),
    }
}
