//! What the tests share: where the shaders are, how they are run, and random programs and pipelines.

#![warn(missing_docs)]

mod damage;
mod expectation;
mod failure;
mod file_test;
mod job;
mod pattern;
mod pipelines;
mod promises;
mod property;
mod tools;

pub use damage::Parser;
pub use expectation::{Expectation, run_words};
pub use file_test::run_file_test;
pub use pipelines::random_pipeline;
use planish::{Device, Language, Optimizer, Shader, VulkanOptions};
pub use planish_generator::Floats;
pub use property::{Case, Property};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
pub use tools::has_current_tools;

/// How a test ends.
pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Lavapipe, under the validation layer.
///
/// # Panics
/// If either is missing: a test that needs Vulkan must not pass without it.
pub fn lavapipe() -> &'static Device {
    static DEVICE: LazyLock<planish::Result<Device>> = LazyLock::new(|| {
        Device::vulkan(&VulkanOptions::new().device("lavapipe").validation_layer(true))
    });
    DEVICE.as_ref().unwrap_or_else(|error| panic!("{error}"))
}

/// The shader that some written words are.
pub fn read_back(words: &[u32]) -> planish::Result<Shader> {
    Optimizer::new().read(&planish_spirv::bytes(words), None)
}

/// Every instruction of a module, in program order.
fn instructions(m: &planish::ir::Module) -> Vec<planish::ir::Value> {
    let mut all = Vec::new();
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| all.push(inst));
    }
    all
}

/// Fails unless a flattened module is straight, and offers nothing more to do.
pub fn require_finished(
    module: &planish::ir::Module,
    settings: &planish::passes::Settings,
) -> Outcome {
    use planish::ir::{Op, Props};
    let mut left = None;
    let is_leaf = |function| settings.target.leaves.has_function(module, function);
    for &function in module.functions().iter().filter(|&&function| !is_leaf(function)) {
        let tests_discard = |inst| {
            module.blocks(inst).iter().any(|&arm| {
                module.first(arm).is_some_and(|first| {
                    matches!(module.op(first), Op::Kill | Op::Terminate | Op::Demote)
                })
            })
        };
        left = left.or(module.insts(module.body(function)).find(|&inst| match module.op(inst) {
            Op::Call => !is_leaf(module.callee(inst)),
            Op::If if module.after(inst) == module.last(module.body(function)) => {
                !tests_discard(inst)
            }
            op => op.is(Props::CONSTRUCT),
        }));
    }
    let lines = |inst| planish::ir::text::print_instructions(module, &[inst]).concat();
    match (left, planish::passes::residuals(module, settings).first()) {
        (Some(inst), _) => Err(format!("it is not flat: {}", lines(inst)).into()),
        (_, Some(residual)) => Err(format!("{residual}: {}", lines(residual.inst)).into()),
        _ => Ok(()),
    }
}

/// The number that an environment variable holds, if it is set.
///
/// # Panics
/// If it holds something else.
pub fn setting(name: &str) -> Option<u64> {
    Some(std::env::var(name).ok()?.parse().unwrap_or_else(|error| panic!("{name}: {error}")))
}

/// A path from the top of the repository.
pub fn in_repository(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("").join(path)
}

/// The shaders in a folder, sorted.
///
/// # Panics
/// If there are none: a test over a mistyped folder must not pass.
pub fn shaders_in(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let paths = entries.map(|entry| entry.expect("the folder can be read").into_path());
    let shaders: Vec<_> =
        paths.filter(|path| path.is_file() && Language::from_path(path).is_some()).collect();
    assert!(!shaders.is_empty(), "{} holds no shader", folder.display());
    shaders
}

/// The project's own shaders.
pub fn own_shaders() -> Vec<PathBuf> {
    ["examples", "testsuite/shaders"]
        .iter()
        .flat_map(|folder| shaders_in(&in_repository(folder)))
        .collect()
}

/// The project's own shaders, and those in the folders that `PLANISH_CORPUS` lists as `PATH` does.
/// A relative folder starts from the top of the repository.
pub fn corpus() -> Vec<PathBuf> {
    let list = std::env::var_os("PLANISH_CORPUS").unwrap_or_default();
    let folders = std::env::split_paths(&list).filter(|folder| *folder != *"");
    own_shaders()
        .into_iter()
        .chain(folders.flat_map(|folder| shaders_in(&in_repository(folder))))
        .collect()
}

/// A short name for the test of a file.
pub fn test_name(path: &Path) -> String {
    path.strip_prefix(in_repository("")).unwrap_or(path).display().to_string()
}

/// The text after `key` on each line where a comment starts with it.
pub fn directives<'t>(text: &'t str, key: &'t str) -> impl Iterator<Item = &'t str> {
    text.lines().filter_map(move |line| {
        let (_, comment) = line.split_once("//").or(line.split_once(';'))?;
        comment.trim().strip_prefix(key).map(str::trim)
    })
}
