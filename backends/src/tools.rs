//! SPIRV-Tools' validator and disassembler.

use planish_ir::spirv::{Capability, Op};
use planish_ir::{Environment, Error, ErrorKind, Result};
use planish_spirv::internals::HEADER_WORDS;
use spirv_tools::TargetEnv;
use spirv_tools::assembler::{self, Assembler, DisassembleOptions};
use spirv_tools::error::SpirvResult;
use spirv_tools::val::{self, Validator, ValidatorOptions};

fn failure(program: &str, error: spirv_tools::Error) -> Error {
    if error.inner == SpirvResult::Unsupported {
        return Error::new(ErrorKind::Missing, format!("`{program}` is not on PATH")).with_help(
            "install SPIRV-Tools (Debian: `apt install spirv-tools`), or the Vulkan SDK",
        );
    }
    let detail = error.diagnostic.map(|d| format!("{} {}", d.message.trim(), d.notes.trim()));
    let detail = detail.unwrap_or_else(|| error.inner.to_string());
    Error::new(ErrorKind::Validation, format!("{program} rejects the output: {}", detail.trim()))
}

/// Checks a module against the rules of Vulkan 1.3, with scalar block layout allowed. A library,
/// which Vulkan cannot load, is checked against those of SPIR-V alone.
pub fn validate(words: &[u32]) -> Result<()> {
    let linkage = [2 << 16 | Op::Capability as u32, Capability::Linkage as u32];
    let declarations = words.get(HEADER_WORDS..).unwrap_or_default().chunks(2);
    let is_library =
        declarations.take_while(|inst| inst[0] == linkage[0]).any(|inst| inst == linkage);
    let universal = Environment::universal(planish_ir::Version::V1_6);
    validate_for(words, if is_library { universal } else { Environment::VULKAN_1_3 })
}

/// Checks a module against the rules of `environment`, with scalar block layout allowed.
pub fn validate_for(words: &[u32], environment: Environment) -> Result<()> {
    let rules: TargetEnv = environment.to_string().parse().map_err(|_| {
        Error::new(ErrorKind::Target, format!("spirv-val has no environment {environment}"))
    })?;
    let options = ValidatorOptions { scalar_block_layout: true, ..ValidatorOptions::default() };
    val::create(Some(rules)).validate(words, Some(options)).map_err(|e| failure("spirv-val", e))
}

/// The assembly text of a module.
pub fn disassemble(words: &[u32]) -> Result<String> {
    let options = DisassembleOptions {
        indent: true,
        use_friendly_names: true,
        comment: false,
        ..DisassembleOptions::default()
    };
    let text = assembler::create(Some(TargetEnv::Universal_1_6)).disassemble(words, options);
    text.map(Option::unwrap_or_default).map_err(|error| failure("spirv-dis", error))
}
