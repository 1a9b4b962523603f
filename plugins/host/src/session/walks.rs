//! Reads instructions, and the tree of control flow.

use super::Session;
use crate::boundary::Wanted;
use crate::codes::{self, FLAGS, PROPS};
use crate::errors::misuse;
use planish_abi::{self as abi, Handle, List};
use planish_ir::{Block, Op, Props, Result, Spelling};

/// Most values have no flags.
#[inline]
fn bits_of(flags: planish_ir::Flags) -> u32 {
    if flags.is_empty() { 0 } else { codes::to_bits(&FLAGS, |flag| flags.contains(flag)) }
}

impl Session<'_> {
    pub(super) fn bodies(&self) -> Vec<Block> {
        self.m.functions().iter().map(|&function| self.m.body(function)).collect()
    }

    pub fn find(&mut self, root: Handle, ops: &[u32]) -> Result<List> {
        let found = self.search(root, ops, 1, |found, inst| found.push(self.handle(inst)))?;
        Ok(self.list(found))
    }

    pub fn scan(&mut self, root: Handle, ops: &[u32]) -> Result<List> {
        self.m.resolve_aliases();
        let m = &self.m;
        let tag = self.tag;
        let found = self.search(root, ops, 7, |found, inst| {
            let args = m.args(inst);
            let flags = m.flags(inst);
            let flags = bits_of(flags);
            found.extend([
                self.handle(inst),
                self.ops.number(m.op(inst)),
                self.type_handle(m.ty(inst)),
                flags,
                args.len() as u32,
            ]);
            for arg in args {
                found.push(tag | planish_ir::Id::index(*arg) as u32);
            }
        })?;
        Ok(self.list(found))
    }

    /// `add` gives about `words` for each instruction.
    #[inline]
    fn search(
        &self,
        root: Handle,
        ops: &[u32],
        words: usize,
        add: impl Fn(&mut Vec<u32>, planish_ir::Value),
    ) -> Result<Vec<u32>> {
        let m = &self.m;
        let mut is_wanted = [ops.is_empty(); Op::ALL.len()];
        for &op in ops {
            is_wanted[self.ops.op(op)?.index()] = true;
        }
        let blocks = match root {
            0 => self.bodies(),
            _ => self.narrow(root, "a function, a block or a construct", |root| {
                if let Some(function) = m.as_function(root) {
                    Some(vec![m.body(function)])
                } else if let Some(block) = m.as_block(root) {
                    Some(vec![block])
                } else {
                    Some(m.blocks(root).into_vec()).filter(|blocks| !blocks.is_empty())
                }
            })?,
        };
        let mut found = Vec::with_capacity(if root == 0 && ops.is_empty() {
            words * m.value_count()
        } else {
            0
        });
        for block in blocks {
            m.walk(block, &mut |inst| {
                if is_wanted[m.op(inst).index()] {
                    add(&mut found, inst);
                }
            });
        }
        Ok(found)
    }

    #[inline]
    pub fn next(&mut self, value: Handle) -> Result<Handle> {
        Ok(self.m.after(self.place(value)?).map_or(0, |next| self.handle(next)))
    }

    #[inline]
    pub fn previous(&mut self, value: Handle) -> Result<Handle> {
        Ok(self.m.before(self.place(value)?).map_or(0, |previous| self.handle(previous)))
    }

    #[inline]
    pub fn op(&mut self, value: Handle) -> Result<u32> {
        Ok(self.ops.number(self.m.op(self.value(value)?)))
    }

    pub fn op_info(&mut self, op: u32, info: Wanted<abi::OpInfo>) -> Result<()> {
        let op = self.ops.op(op)?;
        let (opcode, glsl) = match op.spelling() {
            Spelling::Core(opcode) => (opcode as u32, 0),
            Spelling::Glsl(number) => (0, number as u32),
            _ => (0, 0),
        };
        let props = codes::to_bits(&PROPS, |prop| op.is(prop));
        let is_leaf = self.target.has(op).into();
        let name = self.c_string(op.name());
        let cost = self.target.cost(op);
        info.fill(abi::OpInfo { size: 0, name, props, opcode, glsl, is_leaf, cost });
        Ok(())
    }

    #[inline]
    pub fn type_of(&mut self, value: Handle) -> Result<Handle> {
        Ok(self.type_handle(self.m.ty(self.value(value)?)))
    }

    #[inline(always)]
    pub fn operands(&mut self, value: Handle) -> Result<impl ExactSizeIterator<Item = Handle>> {
        let value = self.value(value)?;
        self.m.resolve_operands(value);
        Ok(self.m.args(value).iter().map(|&arg| self.handle(arg)))
    }

    pub fn operand_list(&mut self, value: Handle) -> Result<List> {
        let operands = self.operands(value)?.collect();
        Ok(self.list(operands))
    }

    #[inline]
    pub fn operand(&mut self, value: Handle, index: u32) -> Result<Handle> {
        let mut operands = self.operands(value)?;
        let count = operands.len();
        operands
            .nth(index as usize)
            .ok_or_else(|| misuse(format!("asked for operand {index} of a value that has {count}")))
    }

    #[inline]
    pub fn flags(&mut self, value: Handle) -> Result<u32> {
        let flags = self.m.flags(self.value(value)?);
        Ok(bits_of(flags))
    }

    pub fn merge(&mut self, construct: Handle) -> Result<Handle> {
        Ok(self.handle(
            self.m.merge(self.with_prop(construct, Props::CONSTRUCT, "a construct")?).value(),
        ))
    }

    pub fn target(&mut self, jump: Handle) -> Result<Handle> {
        Ok(self.handle(self.m.target(self.with_prop(jump, Props::JUMP, "a jump")?).value()))
    }

    pub fn owner(&mut self, value: Handle) -> Result<Handle> {
        let m = &self.m;
        self.narrow(value, "a parameter or a block", |value| match m.as_block(value) {
            Some(block) if self.edits.is_loose(block) => Some(0),
            Some(block) => Some(self.handle(m.owner(block))),
            None => (m.op(value) == Op::Param).then(|| self.handle(m.param_block(value).value())),
        })
    }
}
