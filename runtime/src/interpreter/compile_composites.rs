//! Lays out the ops that only move cells: those that build composites, take them apart or choose
//! between values.

use super::code::Inst;
use super::compile::{Compiler, malformed};
use crate::foreign::Foreign;
use crate::operation::Operation;
use planish_ir::spirv::Op as Spv;
use planish_ir::{Op, Result, Type, Value};

impl Compiler<'_> {
    /// Compiles an op that only moves cells, if this is one.
    pub fn composite(&mut self, Operation { inst, op, opcode, args }: Operation) -> Result<bool> {
        let m = self.m;
        let is_matrix = || matches!(Foreign::of(m, m.ty(inst)), Some(Foreign::Matrix(_)));
        match (op, args) {
            (Op::Copy | Op::CopyLogical | Op::ImageOf, &[source, ..]) => {
                self.alias(inst, source)?
            }
            (Op::Opaque, &[source, _]) if opcode == Some(Spv::ExpectKHR) => {
                self.alias(inst, source)?
            }
            (Op::Extract, &[whole, ref path @ ..]) => {
                let offset = self.offset_of(m.ty(whole), path, inst)?;
                self.cells[inst] = Some(self.cell(whole)? + offset);
            }
            (Op::Construct, &[part]) if is_matrix() => self.replicate(inst, part)?,
            (Op::Opaque, &[part]) if opcode == Some(Spv::CompositeConstructReplicateEXT) => {
                self.replicate(inst, part)?
            }
            (Op::Construct | Op::Combine, parts) => self.concatenate(inst, parts)?,
            (Op::Insert, &[part, whole, ref path @ ..]) => {
                self.concatenate(inst, &[whole])?;
                let to = self.cell(inst)? + self.offset_of(m.ty(inst), path, part)?;
                self.copy_to(to, part)?;
            }
            (Op::Shuffle, &[first, second, ref picks @ ..]) => {
                self.shuffle(inst, [first, second], picks)?
            }
            (Op::Select, &[condition, if_true, if_false]) => {
                self.select(inst, condition, [if_true, if_false])?
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The operand cannot change while the result is in scope, so they share cells.
    fn alias(&mut self, inst: Value, source: Value) -> Result<()> {
        if self.len(inst)? > self.len(source)? {
            return Err(malformed());
        }
        self.cells[inst] = Some(self.cell(source)?);
        if let Some(layout) = self.layouts.get(&source) {
            self.layouts.insert(inst, layout.clone());
        }
        Ok(())
    }

    /// How many cells of a `ty` come before the `part` that `path` leads to.
    fn offset_of(&self, mut ty: Type, path: &[Value], part: Value) -> Result<usize> {
        let mut offset = 0;
        for &index in path {
            let (start, inner) = self.program.part(ty, self.m.word(index))?;
            offset += start;
            ty = inner;
        }
        if ty == self.m.ty(part) { Ok(offset) } else { Err(malformed()) }
    }

    fn concatenate(&mut self, inst: Value, parts: &[Value]) -> Result<()> {
        let mut to = self.cell(inst)?;
        let end = to + self.len(inst)?;
        for &part in parts {
            if to + self.len(part)? > end {
                return Err(malformed());
            }
            to = self.copy_to(to, part)?;
        }
        Ok(())
    }

    /// Each move doubles what has been filled.
    fn replicate(&mut self, inst: Value, part: Value) -> Result<()> {
        self.concatenate(inst, &[part])?;
        let first = self.cell(inst)?;
        let total = self.len(inst)?;
        let mut filled = self.len(part)?;
        while filled < total {
            let len = filled.min(total - filled);
            self.emit(Inst::Move { to: first + filled, from: first, len });
            filled += len;
        }
        Ok(())
    }

    fn shuffle(&mut self, inst: Value, [first, second]: [Value; 2], picks: &[Value]) -> Result<()> {
        let first_len = self.len(first)?;
        let both_len = first_len + self.len(second)?;
        let first = self.cell(first)?;
        let second = self.cell(second)?;
        for (to, &pick) in (self.cell(inst)?..).zip(picks).take(self.len(inst)?) {
            self.emit(match self.m.word(pick) as usize {
                lane if lane < first_len => Inst::Move { to, from: first + lane, len: 1 },
                lane if lane < both_len => {
                    Inst::Move { to, from: second + lane - first_len, len: 1 }
                }
                _ => Inst::Undefine { to, len: 1 },
            });
        }
        Ok(())
    }

    /// One choice for each lane of the condition. A scalar condition chooses the whole value.
    fn select(&mut self, inst: Value, condition: Value, arms: [Value; 2]) -> Result<()> {
        if arms.iter().any(|&arm| self.m.ty(arm) != self.m.ty(inst)) {
            return Err(malformed());
        }
        let to = self.cell(inst)?;
        let lanes = self.len(condition)?;
        let condition = self.cell(condition)?;
        let arms = [self.cell(arms[0])?, self.cell(arms[1])?];
        let len = self.len(inst)? / lanes;
        for lane in (0..lanes).filter(|_| len > 0) {
            let arms = arms.map(|arm| arm + lane);
            self.emit(Inst::Select { to: to + lane, condition: condition + lane, arms, len });
        }
        Ok(())
    }
}
