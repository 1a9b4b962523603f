//! Every shader of the corpus comes out valid and computes the same, under the built-in pipelines
//! and random ones.

use libtest_mimic::{Arguments, Failed, Trial};
use planish::ir::{Module, text};
use planish::{Checker, ErrorKind, Optimizer, PreshaderOptions, Shader, Verdict};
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
    flattens(&shader)
        .map_err(|error| format!("under flatten: {}", error.message().unwrap_or_default()).into())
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
        outcome => outcome?,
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
