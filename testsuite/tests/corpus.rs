//! Every shader of the corpus comes out valid and computes the same, under the built-in pipelines
//! and random ones. Every lint rule runs on it without failing.
//!
//! A shader that is valid throughout, but that some comparison could not run, is counted as ignored.
//! The project's own shaders and vello's must all be compared, unless their stage cannot be executed.

use libtest_mimic::{Arguments, Completion, Failed, Trial};
use planish::ir::{Module, text};
use planish::passes::{Lint, lint};
use planish::{
    Checker, ErrorKind, Format, Optimizer, PreshaderOptions, Report, Shader, SourceLanguage,
    Target, Verdict,
};
use planish_testsuite::{corpus, own_shaders, random_pipeline, require_finished, test_name};
use std::path::Path;

fn main() {
    let own = own_shaders();
    let files = corpus().into_iter().map(|path| {
        let is_unexecutable =
            path.extension().is_some_and(|stage| stage == "rgen" || stage == "mesh");
        let may_skip = is_unexecutable || !own.contains(&path);
        Trial::ignorable_test(test_name(&path), move || {
            run(&std::fs::read(&path)?, &path, may_skip)
        })
    });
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
        Trial::ignorable_test(format!("vello/{}", shader.name), move || {
            run(source.as_bytes(), "vello.wgsl".as_ref(), false)
        })
    });
    libtest_mimic::run(&Arguments::from_args(), files.chain(vello).collect()).exit();
}

fn run(source: &[u8], path: &Path, may_skip: bool) -> Result<Completion, Failed> {
    let shader = Optimizer::new().read(source, Some(path))?;
    let mut case = Case { shader: &shader, may_skip, skipped: None };
    let within = |step: String| {
        move |error: Failed| format!("{step}: {}", error.message().unwrap_or_default())
    };
    let mut rng = fastrand::Rng::with_seed(source.len() as u64);
    for passes in ["", "O", "Os", "O3", &random_pipeline(&mut rng)] {
        case.optimizes(passes).map_err(within(format!("under --passes '{passes}'")))?;
    }
    needs_no_other_feature(&shader.module)?;
    lint(&shader.module, &Lint::all(), Optimizer::new().settings())?;
    case.scalarizes().map_err(within("under scalarize".into()))?;
    case.comes_through_wgsl().map_err(within("as WGSL".into()))?;
    case.flattens().map_err(within("under flatten".into()))?;
    match case.skipped {
        Some(reason) if may_skip => Ok(Completion::ignored_with(reason)),
        Some(reason) => Err(format!("it was not compared: {reason}").into()),
        None => Ok(Completion::Completed),
    }
}

/// A module that is valid gains no capability when its needs are worked out.
fn needs_no_other_feature(module: &Module) -> Result<(), Failed> {
    let mut reviewed = module.clone();
    reviewed.mark_features_stale();
    reviewed.declare_features();
    match &reviewed.header.capabilities[module.header.capabilities.len()..] {
        [] => Ok(()),
        gained => Err(format!("it is taken to need {gained:?}").into()),
    }
}

struct Case<'c> {
    shader: &'c Shader,
    may_skip: bool,
    /// Why a comparison could not be made, if one could not.
    skipped: Option<String>,
}

impl Case<'_> {
    /// A shader that must be compared gets more steps, if a few show nothing.
    fn judge(
        &mut self,
        optimizer: Optimizer,
        check: impl Fn(&Checker) -> planish::Result<Vec<Report>>,
    ) -> Result<(), Failed> {
        let checker = Checker::new(optimizer).trials(4);
        let mut reports = check(&checker.clone().steps(300_000).search(1_500_000))?;
        let is_skipped = |report: &Report| matches!(report.verdict, Verdict::Skipped(_));
        if !self.may_skip && reports.iter().any(is_skipped) {
            reports = check(&checker.search(20_000_000))?;
        }
        if reports.is_empty() {
            self.skipped = Some("it has no entry point".into());
        }
        for Report { entry, verdict, .. } in reports {
            match verdict {
                Verdict::Same { .. } => {}
                Verdict::Skipped(reason) => self.skipped = Some(format!("`{entry}`: {reason}")),
                Verdict::Different(found) => {
                    return Err(format!(
                        "`{entry}`: {:?} after {:?}",
                        found.symptom, found.culprit
                    )
                    .into());
                }
                other => return Err(format!("{other:?}").into()),
            }
        }
        Ok(())
    }

    fn computes_the_same(&mut self, optimizer: Optimizer) -> Result<(), Failed> {
        let shader = self.shader;
        self.judge(optimizer, |checker| checker.check(shader))
    }

    /// Bit for bit without fast math, and within the tolerance with it.
    fn optimizes(&mut self, passes: &str) -> Result<(), Failed> {
        let optimizer = Optimizer::new().passes(passes)?;
        self.computes_the_same(optimizer.clone().fast_math(false))?;
        if !passes.is_empty() {
            self.computes_the_same(optimizer.clone().fast_math(true))?;
        }
        let optimizer = optimizer.verify_each(true).validate(true);
        let mut shader = self.shader.clone();
        optimizer.run(&mut shader, &mut |_| {})?;
        text_parses_back(&shader.module)?;
        let words = optimizer.write(shader.module)?;
        Optimizer::new()
            .verify_each(true)
            .optimize(&words)
            .map_err(|error| format!("on its own output: {error}"))?;
        Ok(())
    }

    /// The pass alone, and the target's own pipeline, which ends by refusing what is left of vectors.
    fn scalarizes(&mut self) -> Result<(), Failed> {
        for passes in ["scalarize,require-target", "scalar"] {
            let optimizer = Optimizer::new().target(Target::scalar())?.passes(passes)?;
            self.computes_the_same(optimizer.validate(true).fast_math(false))?;
        }
        Ok(())
    }

    /// Or it is refused for what WGSL lacks.
    fn comes_through_wgsl(&mut self) -> Result<(), Failed> {
        let optimizer = Optimizer::new().fast_math(false);
        let mut optimized = Shader::new(self.shader.module.clone());
        optimizer.run(&mut optimized, &mut |_| {})?;
        let written = match optimizer.emit(optimized, &Format::Source(SourceLanguage::Wgsl)) {
            Err(error) if error.kind() == ErrorKind::Target => return Ok(()),
            written => written?,
        };
        let text = String::from_utf8_lossy(&written.bytes);
        let again = optimizer
            .read(&written.bytes, Some("a.wgsl".as_ref()))
            .map_err(|error| format!("{error}\n{text}"))?;
        let shader = self.shader;
        self.judge(Optimizer::new(), |checker| checker.compare(shader, &again)).map_err(|error| {
            format!("{}\n{:?}\n{text}", error.message().unwrap_or_default(), written.warnings)
                .into()
        })
    }

    /// Or it is refused for one of the reasons that flattening gives.
    fn flattens(&mut self) -> Result<(), Failed> {
        use ErrorKind::*;
        let optimizer = Optimizer::new()
            .passes("flatten")?
            .preshader(PreshaderOptions::new())
            .verify_each(true)
            .validate(true);
        let mut flat = self.shader.clone();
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
        self.computes_the_same(optimizer.validate(false).fast_math(false))
    }
}

fn text_parses_back(module: &Module) -> Result<(), Failed> {
    let printed = text::print(module);
    let again = text::print(&text::parse(&printed)?);
    match printed.lines().zip(again.lines()).find(|(a, b)| a != b) {
        _ if printed == again => Ok(()),
        difference => Err(format!("the text parses back to another module: {difference:?}").into()),
    }
}
