//! The public items of `planish-frontends` in release 0.1.

use planish_frontends as frontends;
use planish_ir as ir;
use std::{fmt, panic};

const _: fn(&[u8]) -> ir::Result<usize> = frontends::spirv::body_instructions;
const _: fn(&[u8]) -> bool = frontends::spirv::has_magic;
const _: fn(&[u8]) -> ir::Result<Vec<u32>> = frontends::spirv::words;
const _: fn(&[u32]) -> ir::Result<frontends::Shader> = frontends::spirv::read;
const _: fn(&[u8]) -> std::borrow::Cow<'_, str> = frontends::text::decode;
const _: fn(&str, usize) -> Option<std::ops::Range<usize>> = frontends::text::line_span;

implements!(frontends::Language: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe + std::str::FromStr);
variants! { frontends::Language:
    Spirv Assembly Wgsl Glsl Hlsl Ir
}
const _: fn(&std::path::Path) -> Option<frontends::Language> = frontends::Language::from_path;

implements!(frontends::Stage: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + fmt::Display + panic::RefUnwindSafe + panic::UnwindSafe + std::str::FromStr);
variants! { frontends::Stage:
    Vertex TessControl TessEvaluation Geometry Fragment Compute Task Mesh RayGeneration
    Intersection AnyHit ClosestHit Miss Callable
}
const _: fn(&std::path::Path) -> Option<frontends::Stage> = frontends::Stage::from_path;

implements!(frontends::ReadOptions: Clone + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn() -> frontends::ReadOptions = frontends::ReadOptions::new;
const _: fn(frontends::ReadOptions, frontends::Language) -> frontends::ReadOptions =
    frontends::ReadOptions::language;
const _: fn(frontends::ReadOptions, frontends::Stage) -> frontends::ReadOptions =
    frontends::ReadOptions::stage;
fn read_options_entry(
    this: frontends::ReadOptions,
    name: impl Into<String>,
) -> frontends::ReadOptions {
    frontends::ReadOptions::entry(this, name)
}
fn read_options_define(
    this: frontends::ReadOptions,
    name: impl Into<String>,
    value: impl Into<String>,
) -> frontends::ReadOptions {
    frontends::ReadOptions::define(this, name, value)
}
fn read_options_include(
    this: frontends::ReadOptions,
    folder: impl Into<std::path::PathBuf>,
) -> frontends::ReadOptions {
    frontends::ReadOptions::include(this, folder)
}
const _: fn(frontends::ReadOptions, ir::Version) -> frontends::ReadOptions =
    frontends::ReadOptions::version;
const _: fn(frontends::ReadOptions, bool) -> frontends::ReadOptions =
    frontends::ReadOptions::as_written;
const _: fn(frontends::ReadOptions, bool) -> frontends::ReadOptions =
    frontends::ReadOptions::source_lines;

implements!(frontends::Shader: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(frontends::Shader {
    module: ir::Module,
    warnings: Vec<String>,
    words: Option<Vec<u32>>,
    includes: Vec<std::path::PathBuf>,
});
const _: fn(ir::Module) -> frontends::Shader = frontends::Shader::new;

const _: fn(
    &[u8],
    Option<&std::path::Path>,
    &frontends::ReadOptions,
) -> ir::Result<frontends::Shader> = frontends::read;
