//! The SPIR-V that every contender starts from.

use super::schema::Size;
use crate::digest::sha256;
use planish_frontends::{ReadOptions, Shader};
use planish_ir::Result;
use planish_opt::guarded;
use planish_spirv::body_instructions;

/// One shader as SPIR-V, whatever its language was.
pub struct SpirvInput {
    pub bytes: Vec<u8>,
    pub size: Size,
    pub sha256: String,
    /// The shader's grammar, and nothing else.
    options: ReadOptions,
}

impl SpirvInput {
    pub fn new(shader: Shader) -> Result<SpirvInput> {
        let mut options = ReadOptions::new();
        if let Some(grammar) = &shader.module.header.grammar {
            options = options.grammar(grammar.clone());
        }
        let words = match shader.words {
            Some(words) => words,
            None => planish_spirv::write(shader.module)?,
        };
        let bytes = planish_spirv::bytes(&words);
        Ok(SpirvInput { size: size_of_spirv(&bytes)?, sha256: sha256(&bytes), bytes, options })
    }

    pub fn read(&self) -> Result<Shader> {
        self.read_with_same_grammar(&self.bytes)
    }

    pub fn read_with_same_grammar(&self, bytes: &[u8]) -> Result<Shader> {
        guarded(|| planish_frontends::read(bytes, None, &self.options))
    }
}

pub fn size_of_spirv(bytes: &[u8]) -> Result<Size> {
    Ok(Size { instructions: body_instructions(bytes)? as u64, bytes: bytes.len() as u64 })
}
