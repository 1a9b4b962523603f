//! Validates the SPIR-V that the driver is given, where SPIRV-Tools is at hand.

use super::support::Support;
use super::{lock, vertex_stage};
use ash::vk;
use planish_ir::spirv::Op as Spv;
use planish_ir::{ErrorKind, HashSet, Result};
use planish_runtime::{Job, Program, Stage};
use spirv_tools::TargetEnv;
use spirv_tools::val::{self, Validator, ValidatorOptions};
use std::sync::Mutex;

/// How many validated modules are remembered.
const REMEMBERED: usize = 64;

/// The modules of one pipeline, as the driver is given them.
pub struct Code {
    pub shader: Vec<u32>,
    /// What goes before a fragment shader.
    pub vertex_stage: Option<Vec<u32>>,
}

/// Remembers the modules that have passed for one device.
#[derive(Default)]
pub struct Validation(Mutex<HashSet<Vec<u32>>>);

impl Validation {
    pub fn code(
        &self,
        support: &Support,
        program: &Program,
        words: &[u32],
        job: &Job,
    ) -> Result<Code> {
        let shader = self.validated(support, words)?;
        let vertex_stage = match program.interface().stage {
            Stage::Fragment => {
                Some(self.validated(support, &vertex_stage::generate(program, job)?)?)
            }
            _ => None,
        };
        Ok(Code { shader, vertex_stage })
    }

    fn validated(&self, support: &Support, words: &[u32]) -> Result<Vec<u32>> {
        let words = without_source(words);
        if lock(&self.0).contains(&words) {
            return Ok(words);
        }
        match crate::tools::validate(&words) {
            Ok(()) => check_block_layouts(support, &words)?,
            Err(error) if error.kind() == ErrorKind::Missing => {}
            Err(error) => return Err(error),
        }
        let mut passed = lock(&self.0);
        if passed.len() == REMEMBERED {
            passed.clear();
        }
        passed.insert(words.clone());
        Ok(words)
    }
}

/// The module is valid with scalar block layout. SPIR-V does not say which layout it needs, so the
/// validator is asked again with the stricter rules of a device that lacks that one.
fn check_block_layouts(support: &Support, words: &[u32]) -> Result<()> {
    let features = &support.features.v12;
    let is_valid = |uniform_buffer_standard_layout| {
        let options = ValidatorOptions { uniform_buffer_standard_layout, ..Default::default() };
        val::create(Some(TargetEnv::Vulkan_1_3)).validate(words, Some(options)).is_ok()
    };
    let has_standard_layout = features.uniform_buffer_standard_layout == vk::TRUE;
    if features.scalar_block_layout == vk::TRUE || is_valid(has_standard_layout) {
        return Ok(());
    }
    let feature = if !has_standard_layout && is_valid(true) {
        "uniformBufferStandardLayout"
    } else {
        "scalarBlockLayout"
    };
    Err(support.lacks(format_args!("`{feature}`, which the layout of a buffer needs")))
}

/// Older validators and layers refuse a source language that they have not heard of.
pub fn without_source(words: &[u32]) -> Vec<u32> {
    let (header, mut rest) = words.split_at(words.len().min(5));
    let mut kept = header.to_vec();
    while let Some(&first) = rest.first() {
        let (inst, after) = rest.split_at((first as usize >> 16).clamp(1, rest.len()));
        if ![Spv::Source as u32, Spv::SourceContinued as u32].contains(&(first & 0xffff)) {
            kept.extend(inst);
        }
        rest = after;
    }
    kept
}
