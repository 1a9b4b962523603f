//! The public items of `planish-effects` in release 0.1.

use planish_backends as backends;
use planish_effects as effects;
use planish_ir as ir;
use std::{fmt, panic};

implements!(effects::Plan: Send + Sync + serde::Serialize + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(&effects::Plan) -> usize = effects::Plan::pass_count;
const _: fn(&effects::Plan) -> usize = effects::Plan::pooled_count;
const _: fn(&effects::Plan) -> &[String] = effects::Plan::warnings;
const _: fn(&effects::Plan) -> String = effects::Plan::dot;

implements!(effects::Compiler: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(effects::Library) -> effects::Compiler = effects::Compiler::new;
const _: fn(effects::Compiler, u32, u32) -> effects::Compiler = effects::Compiler::size;
const _: fn(effects::Compiler, bool) -> effects::Compiler = effects::Compiler::optimize;
const _: fn(effects::Compiler, bool) -> effects::Compiler = effects::Compiler::pool;
const _: fn(effects::Compiler, bool) -> effects::Compiler = effects::Compiler::compute;
const _: fn(effects::Compiler, bool) -> effects::Compiler = effects::Compiler::fast_math;
const _: fn(&effects::Compiler, &str) -> effects::Result<effects::Plan> = effects::Compiler::plan;
const _: fn(&effects::Compiler, &str, effects::Stage) -> effects::Result<String> =
    effects::Compiler::json;

implements!(effects::Stage: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { effects::Stage:
    Ast Graph Passes Plan
}

const _: fn() -> String = effects::schema;

implements!(effects::Code: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { effects::Code:
    Syntax UnknownIdent ArgType ControlFlowInvalid Schema DupPassName BadTexRef PingpongUndecl
    IterNoPingpong EnumInvalid ConditionSyntax ComputeUnsupportedFeature ComputeMrtUnsupported
    NoInput Cycle ViewportBounds WorkgroupLimit UniformCoerce SurfaceMultiwrite TooManyTextures
    DimensionInvalid FormatUnsupported ShaderCompile ShaderLink ReadbackForbidden
}
const _: &[effects::Code] = effects::Code::ALL;
const _: fn(effects::Code) -> &'static str = effects::Code::name;

implements!(effects::Error: Clone + From<ir::Error> + Send + Sync + std::error::Error + fmt::Debug + fmt::Display + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(&effects::Error) -> Option<effects::Code> = effects::Error::code;
const _: fn(&effects::Error) -> Option<&str> = effects::Error::file;
const _: fn(&effects::Error) -> &ir::Error = effects::Error::details;

fn result_alias<T, E>(value: effects::Result<T, E>) -> Result<T, E> {
    value
}

implements!(effects::Library: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn() -> effects::Library = effects::Library::embedded;
fn library_with_folder(
    this: effects::Library,
    folder: impl AsRef<std::path::Path>,
) -> effects::Result<effects::Library> {
    effects::Library::with_folder(this, folder)
}
const _: fn(&effects::Library) -> String = effects::Library::describe;

implements!(effects::Picture: Clone + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(effects::Picture {
    size: [u32; 2],
    bytes: Vec<u8>,
});

implements!(effects::Renderer<'static>: Sized);
const _: fn(
    &'static effects::Plan,
    &'static backends::vulkan::Vulkan,
) -> effects::Result<effects::Renderer<'static>> = effects::Renderer::new;
const _: fn(&mut effects::Renderer<'static>, f64) -> effects::Result<()> = effects::Renderer::start;
const _: fn(&mut effects::Renderer<'static>) -> effects::Result<()> = effects::Renderer::finish;
const _: fn(&mut effects::Renderer<'static>) -> effects::Result<effects::Picture> =
    effects::Renderer::picture;
const _: fn(&mut effects::Renderer<'static>, f64) -> effects::Result<effects::Picture> =
    effects::Renderer::render;
