//! What an optimizer gives back.

use crate::guarded;
use planish_ir::{Grammar, Result, SideOutput};
use planish_spirv::Shader;
use std::sync::Arc;

/// An optimized shader.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The SPIR-V.
    pub words: Vec<u32>,
    /// What was dropped, assumed or left undone.
    pub warnings: Vec<String>,
    /// There is one exactly when it was [asked for](crate::Optimizer::preshader).
    pub preshader: Option<Preshader>,
    /// The files that passes have made to go beside it.
    pub side_outputs: Vec<SideOutput>,
    pub(super) grammar: Option<Arc<Grammar>>,
}

/// The uniform work of a shader, to run before it whenever the uniforms have changed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Preshader {
    /// A compute shader of one invocation.
    pub words: Vec<u32>,
    /// Describes its layout, and evaluates it on the CPU.
    pub runner: planish_runtime::Preshader,
}

/// An optimized shader, in the format that was asked for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Emitted {
    /// The contents of the output file.
    pub bytes: Vec<u8>,
    /// What was dropped, assumed or left undone.
    pub warnings: Vec<String>,
    /// There is one exactly when it was [asked for](crate::Optimizer::preshader). It is always SPIR-V.
    pub preshader: Option<Preshader>,
    /// The files that passes have made to go beside it.
    pub side_outputs: Vec<SideOutput>,
}

impl Preshader {
    /// The contents of a `.spv` file.
    pub fn bytes(&self) -> Vec<u8> {
        planish_spirv::bytes(&self.words)
    }
}

impl Output {
    /// The shader that these words are, with its preshader.
    pub fn read_back(&self) -> Result<Shader> {
        let read = |words| guarded(|| planish_spirv::read_with(words, self.grammar.as_ref()));
        let mut shader = read(&self.words)?;
        if let Some(preshader) = &self.preshader {
            shader.module.preshader = Some(Box::new(read(&preshader.words)?.module));
        }
        shader.words = Some(self.words.clone());
        shader.warnings = self.warnings.clone();
        Ok(shader)
    }

    /// The contents of a `.spv` file.
    pub fn bytes(&self) -> Vec<u8> {
        planish_spirv::bytes(&self.words)
    }
}
