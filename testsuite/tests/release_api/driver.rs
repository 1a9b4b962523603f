//! The public items of `planish` in release 0.1.

use planish_backends as backends;
use planish_frontends as frontends;
use planish_ir as ir;
use planish_passes as passes;
use planish_runtime as runtime;
use std::{fmt, panic};

// Re-exports.
use planish::Error as _;
use planish::ErrorKind as _;
use planish::Language as _;
use planish::Pipeline as _;
use planish::PreshaderOptions as _;
use planish::ReadOptions as _;
use planish::Result as _;
use planish::Shader as _;
use planish::SourceLanguage as _;
use planish::Stage as _;
use planish::Target as _;
use planish::Timing as _;
use planish::Version as _;
use planish::Vulkan as _;
use planish::VulkanOptions as _;
use planish::body_instructions as _;
use planish::decode_text as _;
use planish::disassemble as _;
use planish::effects as _;
use planish::ir as _;
use planish::passes as _;
use planish::plugins as _;
use planish::runtime as _;
use planish::validate as _;

implements!(planish::Checker: Clone + Send + Sync + fmt::Debug);
const _: u32 = planish::Checker::TRIALS;
const _: f64 = planish::Checker::TOLERANCE;
const _: u64 = planish::Checker::STEPS;
const _: fn(planish::Optimizer) -> planish::Checker = planish::Checker::new;
const _: fn(planish::Checker, planish::Device) -> planish::Checker = planish::Checker::device;
const _: fn(planish::Checker, u32) -> planish::Checker = planish::Checker::trials;
const _: fn(planish::Checker, u64) -> planish::Checker = planish::Checker::seed;
const _: fn(planish::Checker, u64) -> planish::Checker = planish::Checker::steps;
const _: fn(planish::Checker, f64) -> planish::Checker = planish::Checker::tolerance;
const _: fn(&planish::Checker) -> runtime::Tolerance = planish::Checker::comparison;
const _: fn(&planish::Checker, &frontends::Shader) -> ir::Result<Vec<planish::Report>> =
    planish::Checker::check;
const _: fn(
    &planish::Checker,
    &frontends::Shader,
    &frontends::Shader,
) -> ir::Result<Vec<planish::Report>> = planish::Checker::compare;

implements!(planish::Culprit: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn culprit_variants(value: planish::Culprit) {
    use planish::Culprit;
    match value {
        Culprit::Writer => {}
        Culprit::Pass { name, position } => {
            let _: (&'static str, usize) = (name, position);
        }
        _ => {}
    }
}

implements!(planish::Difference: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(planish::Difference {
    symptom: planish::Symptom,
    culprit: Option<planish::Culprit>,
    seed: u64,
    inputs: Vec<String>,
    needs_fast_math: bool,
});

implements!(planish::Report: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(planish::Report { entry: String, verdict: planish::Verdict });

implements!(planish::Symptom: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn symptom_variants(value: planish::Symptom) {
    use planish::Symptom;
    match value {
        Symptom::Value(field0) => {
            let _: runtime::Mismatch = field0;
        }
        Symptom::Failure(field0) => {
            let _: ir::Error = field0;
        }
        _ => {}
    }
}

implements!(planish::Verdict: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn verdict_variants(value: planish::Verdict) {
    use planish::Verdict;
    match value {
        Verdict::Same { trials, is_sensitive, .. } => {
            let _: (u32, bool) = (trials, is_sensitive);
        }
        Verdict::Different(field0) => {
            let _: Box<planish::Difference> = field0;
        }
        Verdict::Skipped(field0) => {
            let _: ir::Error = field0;
        }
        _ => {}
    }
}

implements!(planish::Device: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn device_variants(value: planish::Device) {
    use planish::Device;
    match value {
        Device::Interpreter(field0) => {
            let _: runtime::Interpreter = field0;
        }
        Device::Vulkan(field0) => {
            let _: std::sync::Arc<backends::vulkan::Vulkan> = field0;
        }
        _ => {}
    }
}
const _: fn() -> planish::Device = planish::Device::interpreter;
const _: fn(&backends::vulkan::VulkanOptions) -> ir::Result<planish::Device> =
    planish::Device::vulkan;
const _: fn(&planish::Device) -> &str = planish::Device::name;
const _: fn(
    &planish::Device,
    &frontends::Shader,
    &runtime::Program,
    &runtime::Job,
) -> ir::Result<runtime::Results> = planish::Device::run;

implements!(planish::Format: Clone + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn format_variants(value: planish::Format) {
    use planish::Format;
    match value {
        Format::Spirv | Format::Assembly | Format::Ir => {}
        Format::Source(field0) => {
            let _: backends::source::SourceLanguage = field0;
        }
        Format::Own(field0) => {
            let _: String = field0;
        }
        _ => {}
    }
}
const _: fn(&ir::Target) -> Vec<planish::Format> = planish::Format::all;
const _: fn(&str, &ir::Target) -> ir::Result<planish::Format> = planish::Format::named;
const _: fn(&planish::Format) -> &str = planish::Format::name;
const _: fn(&planish::Format) -> &str = planish::Format::extension;

const _: usize = planish::STACK_SIZE;
fn guarded<T>(work: impl FnOnce() -> ir::Result<T>) -> ir::Result<T> {
    planish::guarded(work)
}

implements!(planish::Emitted: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(planish::Emitted {
    bytes: Vec<u8>,
    warnings: Vec<String>,
    preshader: Option<planish::Preshader>,
});

implements!(planish::Optimizer: Clone + Default + Send + Sync + fmt::Debug);
const _: fn() -> planish::Optimizer = planish::Optimizer::new;
const _: fn(planish::Optimizer, passes::Pipeline) -> planish::Optimizer =
    planish::Optimizer::pipeline;
const _: fn(planish::Optimizer, &str) -> ir::Result<planish::Optimizer> =
    planish::Optimizer::passes;
const _: fn(planish::Optimizer, ir::Target) -> ir::Result<planish::Optimizer> =
    planish::Optimizer::target;
const _: fn(planish::Optimizer, u32) -> planish::Optimizer = planish::Optimizer::unroll_cap;
const _: fn(planish::Optimizer, bool) -> planish::Optimizer = planish::Optimizer::expand_lerp;
const _: fn(planish::Optimizer, passes::PreshaderOptions) -> planish::Optimizer =
    planish::Optimizer::preshader;
const _: fn(planish::Optimizer, bool) -> planish::Optimizer = planish::Optimizer::fast_math;
const _: fn(planish::Optimizer, bool) -> planish::Optimizer = planish::Optimizer::preserve_bindings;
fn optimizer_specialize(
    this: planish::Optimizer,
    constant: impl ToString,
    value: impl ToString,
) -> planish::Optimizer {
    planish::Optimizer::specialize(this, constant, value)
}
const _: fn(planish::Optimizer, &'static passes::Rule) -> planish::Optimizer =
    planish::Optimizer::disable_rule;
const _: fn(planish::Optimizer, usize) -> planish::Optimizer = planish::Optimizer::bisect_limit;
const _: fn(planish::Optimizer, bool) -> planish::Optimizer = planish::Optimizer::verify_each;
const _: fn(planish::Optimizer, bool) -> planish::Optimizer = planish::Optimizer::strip_debug;
const _: fn(planish::Optimizer, bool) -> planish::Optimizer = planish::Optimizer::validate;
const _: fn(planish::Optimizer, ir::Version) -> planish::Optimizer = planish::Optimizer::target_env;
const _: fn(planish::Optimizer, frontends::ReadOptions) -> planish::Optimizer =
    planish::Optimizer::source;
const _: fn(&planish::Optimizer) -> &passes::Settings = planish::Optimizer::settings;
const _: fn(&planish::Optimizer) -> std::borrow::Cow<'_, passes::Pipeline> =
    planish::Optimizer::effective_pipeline;
const _: fn(&planish::Optimizer, &[u32]) -> ir::Result<planish::Output> =
    planish::Optimizer::optimize;
const _: fn(&planish::Optimizer, &[u8], Option<&std::path::Path>) -> ir::Result<planish::Output> =
    planish::Optimizer::compile;
fn optimizer_compile_file(
    this: &planish::Optimizer,
    path: impl AsRef<std::path::Path>,
) -> ir::Result<planish::Output> {
    planish::Optimizer::compile_file(this, path)
}
const _: fn(&planish::Optimizer, ir::Error, &[u8], Option<&std::path::Path>) -> ir::Error =
    planish::Optimizer::locate;
const _: fn(
    &planish::Optimizer,
    ir::Error,
    &[u8],
    Option<&std::path::Path>,
    &planish::Format,
) -> ir::Error = planish::Optimizer::locate_in;
const _: fn(
    &planish::Optimizer,
    &[u8],
    Option<&std::path::Path>,
    &[&'static passes::Lint],
) -> ir::Result<Vec<passes::Finding>> = planish::Optimizer::lint;
const _: fn(&planish::Optimizer, &[u8], Option<&std::path::Path>) -> ir::Result<frontends::Shader> =
    planish::Optimizer::read;
const _: fn(
    &planish::Optimizer,
    &mut frontends::Shader,
    &mut dyn FnMut(passes::Step<'_>),
) -> ir::Result<passes::Summary> = planish::Optimizer::run;
const _: fn(&planish::Optimizer, frontends::Shader) -> ir::Result<planish::Output> =
    planish::Optimizer::output;
const _: fn(
    &planish::Optimizer,
    frontends::Shader,
    &planish::Format,
) -> ir::Result<planish::Emitted> = planish::Optimizer::emit;
const _: fn(&planish::Optimizer, ir::Module) -> ir::Result<Vec<u32>> = planish::Optimizer::write;
const _: fn(
    &planish::Optimizer,
    frontends::Shader,
) -> ir::Result<(planish::Output, frontends::Shader)> = planish::Optimizer::written;

implements!(planish::Output: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(planish::Output {
    words: Vec<u32>,
    warnings: Vec<String>,
    preshader: Option<planish::Preshader>,
});
const _: fn(&planish::Output) -> ir::Result<frontends::Shader> = planish::Output::read_back;
const _: fn(&planish::Output) -> Vec<u8> = planish::Output::bytes;

implements!(planish::Preshader: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(planish::Preshader {
    words: Vec<u32>,
    runner: runtime::Preshader,
});
const _: fn(&planish::Preshader) -> Vec<u8> = planish::Preshader::bytes;

const _: fn(&[u32]) -> ir::Result<Vec<u32>> = planish::optimize;
