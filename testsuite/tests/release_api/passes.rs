//! The public items of `planish-passes` in release 0.1.

use planish_ir as ir;
use planish_passes as passes;
use std::{fmt, panic};

// Re-exports.
use passes::submit as _;

const _: fn(&ir::Module, &ir::Target) -> u64 = passes::analysis::estimated_cost;
const _: fn(&ir::Module, ir::Value, ir::Value) -> bool = passes::analysis::may_alias;
const _: fn(&ir::Module, ir::Value) -> bool = passes::analysis::is_speculatable;

implements!(passes::analysis::Uniforms<'static>: Send + Sync);
const _: fn(&ir::Module, &'static ir::Target) -> passes::analysis::Uniforms<'static> =
    passes::analysis::Uniforms::of;
const _: fn(&passes::analysis::Uniforms<'static>, &ir::Module, ir::Value) -> bool =
    passes::analysis::Uniforms::contains;

const _: fn(&ir::Module) -> Vec<ir::Block> = passes::analysis::bodies;
const _: fn(&ir::Module) -> Vec<ir::Function> = passes::analysis::callees_first;
const _: fn(&mut ir::Module, ir::Function, &passes::Settings) -> ir::Result<ir::Function> =
    passes::add_flat_twin;

implements!(passes::Finding: Clone + Send + Sync + fmt::Debug);
fields!(passes::Finding {
    lint: &'static passes::Lint,
    message: String,
    help: Option<String>,
    origin: Option<ir::Origin>,
    excerpt: Option<ir::Excerpt>,
    snippets: Vec<passes::Snippet>,
});

implements!(passes::Lint: Send + Sync + fmt::Debug);
const fn lint_new(
    name: &'static str,
    summary: &'static str,
    explanation: &'static str,
    check: &'static (dyn Fn(&mut passes::Linter<'_>) -> ir::Result<()> + Send + Sync),
) -> passes::Lint {
    passes::Lint::new(name, summary, explanation, check)
}
const _: fn() -> Vec<&'static passes::Lint> = passes::Lint::all;
const _: fn(&str) -> ir::Result<&'static passes::Lint> = passes::Lint::named;
const _: fn(&passes::Lint) -> &'static str = passes::Lint::name;
const _: fn(&passes::Lint) -> &'static str = passes::Lint::summary;
const _: fn(&passes::Lint) -> &'static str = passes::Lint::explanation;

implements!(passes::Linter<'static>: Send + Sync);
fields!(passes::Linter<'static> {
    module: &'static ir::Module,
    settings: &'static passes::Settings,
});
const _: fn(&mut passes::Linter<'static>, ir::Error) = passes::Linter::report;

implements!(passes::Snippet: Clone + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(passes::Snippet {
    label: &'static str,
    code: String,
});

const _: fn(
    &ir::Module,
    &[&'static passes::Lint],
    &passes::Settings,
) -> ir::Result<Vec<passes::Finding>> = passes::lint;

implements!(passes::Additions: Send + Sync + fmt::Debug);
const _: fn(&'static str) -> passes::Additions = passes::Additions::new;
const _: fn(&mut passes::Additions, passes::Pass) = passes::Additions::pass;
const _: fn(&mut passes::Additions, passes::NamedPipeline) = passes::Additions::pipeline;
const _: fn(&mut passes::Additions, passes::Hook, &'static str) = passes::Additions::hook;
const _: fn(&mut passes::Additions, passes::Lint) = passes::Additions::lint;
const _: fn(&mut passes::Additions, ir::Target) = passes::Additions::target;
const _: fn(passes::Additions) -> ir::Result<()> = passes::Additions::commit;

implements!(passes::Context<'static>: Sized);
const _: fn(&passes::Context<'static>) -> &'static passes::Settings = passes::Context::settings;
const _: fn(&passes::Context<'static>, &passes::PassOption) -> u32 = passes::Context::option;
const _: fn(&passes::Context<'static>, &passes::PassOption) -> f64 = passes::Context::real_option;
const _: fn(&passes::Context<'static>) -> bool = passes::Context::fast_math;
fn context_warn<'r>(this: &mut passes::Context<'r>, message: impl Into<String>) {
    passes::Context::warn(this, message)
}

implements!(passes::Dialect: Clone + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn() -> passes::Dialect = passes::Dialect::new;
const _: fn(&mut passes::Dialect, &str, &str) -> ir::Result<()> = passes::Dialect::define;
const _: fn(&mut passes::Dialect, &'static passes::Pass, &str, &str) -> ir::Result<()> =
    passes::Dialect::set_option;
fn dialect_names(this: &passes::Dialect) -> impl Iterator<Item = &str> {
    passes::Dialect::names(this)
}
const _: fn(&passes::Dialect, &str) -> ir::Result<passes::Pipeline> = passes::Dialect::parse;

implements!(passes::Hook: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { passes::Hook:
    Start Inlined End
}
const _: &[passes::Hook] = passes::Hook::ALL;
const _: fn(passes::Hook) -> &'static str = passes::Hook::name;
const _: fn(passes::Hook) -> Vec<&'static str> = passes::Hook::passes;

implements!(passes::NamedPipeline: Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(passes::NamedPipeline {
    name: &'static str,
    summary: &'static str,
    text: &'static str,
});
const fn named_pipeline_new(
    name: &'static str,
    summary: &'static str,
    text: &'static str,
) -> passes::NamedPipeline {
    passes::NamedPipeline::new(name, summary, text)
}
const _: fn() -> Vec<&'static passes::NamedPipeline> = passes::NamedPipeline::all;

implements!(passes::Pass: Send + Sync + fmt::Debug);
const fn pass_new(
    name: &'static str,
    summary: &'static str,
    run: fn(&mut ir::Module, &mut passes::Context<'_>) -> ir::Result<bool>,
) -> passes::Pass {
    passes::Pass::new(name, summary, run)
}
fn pass_from_closure(
    name: &'static str,
    summary: &'static str,
    run: impl Fn(&mut ir::Module, &mut passes::Context<'_>) -> ir::Result<bool> + Send + Sync + 'static,
) -> passes::Pass {
    passes::Pass::from_closure(name, summary, run)
}
const _: fn(&passes::Pass) -> Option<&'static str> = passes::Pass::source;
const fn pass_with_options(
    this: passes::Pass,
    options: &'static [passes::PassOption],
) -> passes::Pass {
    passes::Pass::with_options(this, options)
}
const fn pass_keeping_calls(this: passes::Pass) -> passes::Pass {
    passes::Pass::keeping_calls(this)
}
const fn pass_idempotent(this: passes::Pass) -> passes::Pass {
    passes::Pass::idempotent(this)
}
const fn pass_checking(this: passes::Pass) -> passes::Pass {
    passes::Pass::checking(this)
}
const _: fn(&passes::Pass) -> bool = passes::Pass::is_check;
const _: fn() -> Vec<&'static passes::Pass> = passes::Pass::all;
const _: fn(&str) -> Option<&'static passes::Pass> = passes::Pass::find;
const _: fn(&str) -> ir::Result<&'static passes::Pass> = passes::Pass::named;
const _: fn(&passes::Pass) -> &'static str = passes::Pass::name;
const _: fn(&passes::Pass) -> &'static str = passes::Pass::summary;
const _: fn(&passes::Pass) -> &'static [passes::PassOption] = passes::Pass::options;

implements!(passes::PassOption: Eq + PartialEq + Send + Sync + fmt::Debug + fmt::Display + panic::RefUnwindSafe + panic::UnwindSafe);
const fn pass_option_number(
    name: &'static str,
    default: u32,
    summary: &'static str,
) -> passes::PassOption {
    passes::PassOption::number(name, default, summary)
}
const fn pass_option_real(
    name: &'static str,
    default: f32,
    summary: &'static str,
) -> passes::PassOption {
    passes::PassOption::real(name, default, summary)
}
const _: fn(&passes::PassOption) -> bool = passes::PassOption::is_real;
const fn pass_option_choice(
    name: &'static str,
    choices: &'static [&'static str],
    summary: &'static str,
) -> passes::PassOption {
    passes::PassOption::choice(name, choices, summary)
}
const _: fn(&passes::PassOption) -> &'static str = passes::PassOption::name;
const _: fn(&passes::PassOption) -> &'static str = passes::PassOption::summary;
const _: fn(&passes::PassOption) -> &'static [&'static str] = passes::PassOption::choices;

implements!(passes::Pipeline: Clone + Default + Send + Sync + fmt::Debug + fmt::Display + std::str::FromStr);
const _: fn(&passes::Pipeline) -> Vec<&'static str> = passes::Pipeline::stage_names;
const _: fn(&passes::Pipeline) -> usize = passes::Pipeline::pass_count;
const _: fn(passes::Pipeline, passes::Pipeline) -> passes::Pipeline = passes::Pipeline::then;
const _: fn(&passes::Pipeline, &str) -> bool = passes::Pipeline::contains;
const _: fn() -> passes::Pipeline = passes::Pipeline::for_speed;
const _: fn() -> passes::Pipeline = passes::Pipeline::for_size;
const _: fn(&passes::Pipeline, &mut ir::Module, &passes::Settings) -> ir::Result<passes::Summary> =
    passes::Pipeline::run;
const _: fn(
    &passes::Pipeline,
    &mut ir::Module,
    &passes::Settings,
    &mut dyn FnMut(passes::Step<'_>),
) -> ir::Result<passes::Summary> = passes::Pipeline::run_watched;
const _: fn(&passes::Pipeline, u64) -> passes::Pipeline = passes::Pipeline::varied;

implements!(passes::Settings: Clone + Default + Send + Sync + fmt::Debug);
fields!(passes::Settings {
    fast_math: bool,
    preserve_bindings: bool,
    verify_each: bool,
    target: ir::Target,
    unroll_cap: u32,
    expand_lerp: bool,
    preshader: Option<passes::PreshaderOptions>,
    disabled_rules: Vec<&'static passes::Rule>,
    bisect_limit: Option<usize>,
});

implements!(passes::Step<'static>: Clone + Copy + Send + Sync + fmt::Debug);
fields!(passes::Step<'static> {
    pass: &'static passes::Pass,
    position: usize,
    stage: usize,
    changed: bool,
    time: Option<std::time::Duration>,
    module: &'static ir::Module,
});

implements!(passes::Summary: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(passes::Summary {
    warnings: Vec<String>,
    fired: Vec<(&'static passes::Rule, u32)>,
    was_cut_short: bool,
});

const _: fn(&str) -> ir::Result<ir::Target> = passes::find_target;
const _: fn() -> Vec<ir::Target> = passes::targets;

implements!(passes::PreshaderOptions: Clone + Copy + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: u32 = passes::PreshaderOptions::BUDGET;
const _: fn() -> passes::PreshaderOptions = passes::PreshaderOptions::new;
const _: fn(passes::PreshaderOptions, u32, u32) -> passes::PreshaderOptions =
    passes::PreshaderOptions::binding;
const _: fn(passes::PreshaderOptions, u32) -> passes::PreshaderOptions =
    passes::PreshaderOptions::budget;

implements!(passes::Missed: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { passes::Missed:
    Fold Hoist Share Fusion
}

implements!(passes::Residual: Clone + Send + Sync + fmt::Debug + fmt::Display + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(passes::Residual {
    missed: passes::Missed,
    inst: ir::Value,
    op: ir::Op,
    description: &'static str,
    origin: Option<ir::Origin>,
});

const _: fn(&ir::Module, &passes::Settings) -> Vec<passes::Residual> = passes::residuals;
const _: fn(&ir::Module) -> String = passes::value_numbers;

implements!(passes::Rule: Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn() -> &'static [&'static passes::Rule] = passes::Rule::all;
const _: fn(&str) -> ir::Result<&'static passes::Rule> = passes::Rule::named;
const _: fn(&passes::Rule) -> &'static str = passes::Rule::name;
const _: fn(&passes::Rule) -> &'static str = passes::Rule::pass;
const _: fn(&passes::Rule) -> bool = passes::Rule::needs_fast_math;

// Passes and lint rules of other crates are registered with `submit!`.
passes::submit! { passes::Pass::new("release-api-pass", "does nothing", |_, _| Ok(false)) }
passes::submit! { passes::Lint::new("release-api-lint", "finds nothing", "", &|_| Ok(())) }

#[test]
fn what_another_crate_submits_is_found() {
    assert!(passes::Pass::find("release-api-pass").is_some());
    assert!(passes::Lint::named("release-api-lint").is_ok());
}
