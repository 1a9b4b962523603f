//! The analyses. Users and places are kept true through edits, and the rest until the next edit.

use super::index::Index;
use super::{Session, Task};
use crate::boundary::Wanted;
use crate::errors::misuse;
use planish_abi::{self as abi, Handle, List};
use planish_ir::{ErrorKind, Flags, Module, Op, Result, Value};
use planish_passes::analysis::{self, Divergence, Group, Ranges, Uniformity};

/// Those that look at the whole module.
#[derive(Default)]
pub struct Analyses {
    uniforms: Option<Uniformity>,
    ranges: Option<Ranges>,
    in_subgroup: Option<Divergence>,
    in_workgroup: Option<Divergence>,
}

impl Session<'_> {
    fn prepare(&mut self) -> Result<()> {
        self.require_valid()
            .map_err(|error| error.within(ErrorKind::Verify, "an analysis needs valid IR"))
    }

    pub(super) fn index(&mut self) -> (&Module, &mut Index) {
        let index = self.index.take().unwrap_or_else(|| {
            Box::new(Index::of(&self.m, self.bodies().into_iter().chain(self.edits.loose_blocks())))
        });
        (&self.m, self.index.insert(index))
    }

    #[inline]
    pub fn may_change(&mut self, inst: Handle) -> Result<u32> {
        let is_exact = self.m.flags(self.value(inst)?).intersects(Flags::EXACT | Flags::DECORATED);
        Ok((!is_exact && matches!(self.task, Task::Pass { fast_math: true, .. })).into())
    }

    pub fn users(&mut self, value: Handle) -> Result<List> {
        let value = self.value(value)?;
        let (m, index) = self.index();
        let users = index.users(m, value);
        Ok(self.handles(users))
    }

    pub fn block_of(&mut self, inst: Handle) -> Result<Handle> {
        let inst = self.instruction(inst)?;
        let block = self.index().1.block_of(inst);
        Ok(block.map_or(0, |block| self.handle(block.value())))
    }

    /// The innermost construct or function around an instruction that has this op.
    fn enclosing(&mut self, inst: Handle, op: Op) -> Result<Handle> {
        let inst = self.instruction(inst)?;
        let (m, index) = self.index();
        let found = index.ancestry(m, inst).skip(1).find(|&outer| m.op(outer) == op);
        Ok(found.map_or(0, |found| self.handle(found)))
    }

    pub fn loop_of(&mut self, inst: Handle) -> Result<Handle> {
        self.enclosing(inst, Op::Loop)
    }

    pub fn function_of(&mut self, inst: Handle) -> Result<Handle> {
        self.enclosing(inst, Op::Function)
    }

    pub fn dominates(&mut self, value: Handle, inst: Handle) -> Result<u32> {
        let value = self.value(value)?;
        let inst = self.instruction(inst)?;
        let (m, index) = self.index();
        Ok(index.dominates(m, value, inst).into())
    }

    pub fn trip_count(&mut self, construct: Handle) -> Result<u32> {
        self.prepare()?;
        let is_loop = |value| self.m.as_loop(value).map(|_| value);
        let construct = self.narrow(construct, "a loop", is_loop)?;
        Ok(analysis::trip_count(&self.m, construct).unwrap_or(abi::UNKNOWN_TRIPS))
    }

    pub fn range(
        &mut self,
        value: Handle,
        user: Handle,
        is_signed: u32,
        wanted: Wanted<abi::Range>,
    ) -> Result<()> {
        self.prepare()?;
        let value = self.value(value)?;
        let user = if user == 0 { value } else { self.instruction(user)? };
        let ranges = &mut self.analyses.get_or_insert_default().ranges;
        let ranges = ranges.get_or_insert_with(|| Ranges::of(&mut self.m));
        let range = ranges.at(&self.m, value, user, is_signed != 0);
        let range = range.ok_or_else(|| misuse("gave a value that is no scalar integer"))?;
        wanted.fill(abi::Range { size: 0, low: *range.start() as u64, high: *range.end() as u64 });
        Ok(())
    }

    fn divergence(&mut self, within: u32) -> Result<&Divergence> {
        self.prepare()?;
        let analyses = self.analyses.get_or_insert_default();
        let (kept, group) = match within {
            abi::WITHIN_SUBGROUP => (&mut analyses.in_subgroup, Group::Subgroup),
            abi::WITHIN_WORKGROUP => (&mut analyses.in_workgroup, Group::Workgroup),
            _ => return Err(misuse(format!("gave {within} for a subgroup or a workgroup"))),
        };
        Ok(kept.get_or_insert_with(|| Divergence::of(&self.m, group)))
    }

    pub fn varies(&mut self, value: Handle, within: u32) -> Result<u32> {
        let value: Value = self.value(value)?;
        Ok(self.divergence(within)?.varies(value).into())
    }

    pub fn is_divergent(&mut self, inst: Handle, within: u32) -> Result<u32> {
        let inst = self.instruction(inst)?;
        Ok(self.divergence(within)?.diverged_at(inst).is_some().into())
    }

    pub fn is_uniform(&mut self, value: Handle) -> Result<u32> {
        self.prepare()?;
        let value = self.value(value)?;
        let uniforms = &mut self.analyses.get_or_insert_default().uniforms;
        let uniforms = uniforms.get_or_insert_with(|| Uniformity::of(&self.m, self.target));
        Ok(uniforms.contains(&self.m, value).into())
    }

    pub fn is_speculatable(&mut self, inst: Handle) -> Result<u32> {
        self.prepare()?;
        Ok(analysis::is_speculatable(&self.m, self.instruction(inst)?).into())
    }

    pub fn may_alias(&mut self, a: Handle, b: Handle) -> Result<u32> {
        self.prepare()?;
        let pointer = |handle| {
            self.narrow(handle, "a pointer", |value| self.m.class_of(value).map(|_| value))
        };
        Ok(analysis::may_alias(&self.m, pointer(a)?, pointer(b)?).into())
    }

    pub fn callees_first(&mut self) -> Result<List> {
        self.prepare()?;
        Ok(self.handles(
            analysis::callees_first(&self.m).into_iter().map(|function| function.value()).collect(),
        ))
    }
}
