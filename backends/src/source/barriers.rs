//! Barriers, fences and demotion: the statements that naga has only some forms of.

use super::prepare::Barrier;
use super::{SourceLanguage, Writer, lacks, markers};
use naga::{Expression, Literal, Statement};
use planish_ir::spirv::{MemorySemantics, Scope};
use planish_ir::{Result, Value};

const GLSL_SUBGROUPS: &str = "#extension GL_KHR_shader_subgroup_basic : require";
const GLSL_DEMOTION: &str = "#extension GL_EXT_demote_to_helper_invocation : require";
const MSL_SUBGROUP_BARRIER: &str = "metal::simdgroup_barrier(metal::mem_flags::mem_device | metal::mem_flags::mem_threadgroup | metal::mem_flags::mem_texture);";

impl Writer<'_> {
    /// Leaves a place for a statement that naga cannot write.
    fn push_verbatim(&mut self, statement: &'static str) {
        let statements = &mut self.extras.statements;
        let index = statements.iter().position(|&known| known == statement).unwrap_or_else(|| {
            statements.push(statement);
            statements.len() - 1
        });
        let constant = self.add(Expression::Literal(Literal::Bool(false)));
        let placeholder = self.not(constant);
        self.body.function.named_expressions.insert(placeholder, markers::statement_name(index));
    }

    /// `discard` demotes in every language but GLSL, where it ends the invocation.
    pub fn demote(&mut self, inst: Value) {
        if self.language == SourceLanguage::Glsl && self.usage.observed_demotions.contains(&inst) {
            self.extras.directives.insert(GLSL_DEMOTION);
            self.push_verbatim("demote;");
        } else {
            self.push(Statement::Kill);
        }
    }

    pub fn barrier(&mut self, inst: Value) -> Result<()> {
        let Some(Barrier { execution, semantics, .. }) = Barrier::of(self.m, inst)? else {
            return Ok(());
        };
        let mut memory = naga::Barrier::empty();
        memory.set(naga::Barrier::STORAGE, semantics.contains(MemorySemantics::UNIFORM_MEMORY));
        memory
            .set(naga::Barrier::WORK_GROUP, semantics.contains(MemorySemantics::WORKGROUP_MEMORY));
        memory.set(naga::Barrier::TEXTURE, semantics.contains(MemorySemantics::IMAGE_MEMORY));
        match (execution, self.language) {
            (None, _) => self.push(Statement::MemoryBarrier(memory)),
            // Source has no barrier that orders nothing.
            (Some(Scope::Workgroup), _) if memory.is_empty() => {
                self.push(Statement::ControlBarrier(naga::Barrier::WORK_GROUP))
            }
            (Some(Scope::Workgroup), _) => self.push(Statement::ControlBarrier(memory)),
            (Some(Scope::Subgroup), SourceLanguage::Wgsl) => {
                self.push(Statement::ControlBarrier(naga::Barrier::SUB_GROUP))
            }
            (Some(Scope::Subgroup), SourceLanguage::Glsl) => {
                self.extras.directives.insert(GLSL_SUBGROUPS);
                self.push_verbatim("subgroupBarrier();");
            }
            (Some(Scope::Subgroup), SourceLanguage::Msl) => {
                self.push_verbatim(MSL_SUBGROUP_BARRIER)
            }
            (Some(scope), _) => return Err(lacks(format_args!("a barrier of {scope:?} scope"))),
        }
        Ok(())
    }
}
