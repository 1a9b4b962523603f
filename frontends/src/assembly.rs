//! SPIR-V assembly, through SPIRV-Tools.

use crate::{ReadOptions, Shader, text};
use planish_ir::spirv::Decoration;
use planish_ir::{Error, ErrorKind, Result, Version};
use spirv_tools::TargetEnv;
use spirv_tools::assembler::{self, Assembler, AssemblerOptions};
use spirv_tools::error::SpirvResult;

/// Assembly has no version but that of a disassembler's comment. The module gets that one, or 1.3
/// without it, and then any later one that its features need. A comment on edited text can be
/// stale, so it does not lift a module past the last version that has its decorations.
pub fn read(source: &str, options: &ReadOptions) -> Result<Shader> {
    let assembler = assembler::create(Some(TargetEnv::Universal_1_6));
    let binary = assembler.assemble(source, AssemblerOptions::default());
    let mut words = binary.map_err(|error| explain(source, error))?.as_words().to_vec();
    let mut shader = options.read_words(&words)?;
    let stated =
        source.lines().find_map(|line| line.trim().strip_prefix("; Version: ")?.parse().ok());
    let module = &mut shader.module;
    let declares = |name: &str| module.header.extensions.iter().any(|known| known == name);
    let unmet = module.requirements().into_iter().filter(|r| !r.extension.is_some_and(declares));
    let needed = unmet.map(|requirement| requirement.version).max();
    let is_old = module.all_decorations().any(|(_, d)| d.kind == Decoration::BufferBlock);
    let stated = stated.filter(|&stated| !is_old || stated <= Version::V1_3);
    module.header.version = stated.unwrap_or(Version::V1_3).max(needed.unwrap_or(Version::V1_0));
    words[1] = 1 << 16 | u32::from(module.header.version.minor()) << 8;
    shader.words = Some(words);
    Ok(shader)
}

fn explain(source: &str, error: spirv_tools::Error) -> Error {
    if error.inner == SpirvResult::Unsupported {
        return Error::new(ErrorKind::Missing, "reading SPIR-V assembly needs `spirv-as` on PATH")
            .with_help(
                "install SPIRV-Tools (Debian: `apt install spirv-tools`), or the Vulkan SDK",
            );
    }
    let Some(diagnostic) = error.diagnostic else {
        return Error::input("this is not SPIR-V assembly");
    };
    let error = Error::input(diagnostic.message.trim());
    match text::line_span(source, diagnostic.line) {
        Some(span) => error.at(source, span),
        None => error,
    }
}
