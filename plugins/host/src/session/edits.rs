//! Changes instructions and control flow.
//!
//! No edit may leave the tree in a state that cannot be walked. Any other fault is found when the pass
//! ends, unless the edit can be [proved right](super::proofs) on the spot.

use super::Session;
use super::proofs::{Risk, is_plain};
use crate::codes::{self, FLAGS};
use crate::errors::misuse;
use planish_abi::Handle;
use planish_ir::{Block, Builder, Cloner, Flags, HashSet, Op, Props, Result, Type, Value, Values};

#[derive(Default)]
pub struct Edits {
    /// The blocks that no construct owns yet.
    loose: HashSet<Block>,
    /// Parameters, globals and functions.
    removed: HashSet<Value>,
}

impl Edits {
    pub fn is_loose(&self, block: Block) -> bool {
        self.loose.contains(&block)
    }

    pub fn loose_blocks(&self) -> impl Iterator<Item = Block> {
        self.loose.iter().copied()
    }

    pub fn has_removed(&self, value: Value) -> bool {
        !self.removed.is_empty() && self.removed.contains(&value)
    }
}

impl Session<'_> {
    /// Tells the index of the instructions that are now between `previous` and `anchor`.
    #[inline]
    pub(super) fn note_insertion(&mut self, previous: Option<Value>, anchor: Value) {
        if let Some(index) = &mut self.index {
            index.add(&self.m, previous, anchor);
        }
    }

    /// Removes an instruction, and gives its users to `by`.
    #[inline]
    pub(super) fn forward(&mut self, old: Value, by: Value) {
        self.m.replace(old, by);
        if let Some(index) = &mut self.index {
            index.replace(old, by);
        }
    }

    pub(super) fn anchor(&self, handle: Handle) -> Result<Value> {
        let anchor = self.place(handle)?;
        let m = &self.m;
        let is_merge = |block| {
            !self.edits.is_loose(block)
                && m.op(m.owner(block)).is(Props::CONSTRUCT)
                && m.merge(m.owner(block)) == block
        };
        if m.as_block(anchor).is_some_and(is_merge) {
            Err(misuse("gave a merge as a place for instructions, and a merge stays empty"))
        } else {
            Ok(anchor)
        }
    }

    /// Checks that a construct has blocks where its op wants them, and that each is one of `allowed`.
    fn check_blocks(&self, op: Op, args: &[Value], allowed: impl Fn(Block) -> bool) -> Result<()> {
        let blocks: Vec<Block> = args.iter().filter_map(|&arg| self.m.as_block(arg)).collect();
        let fits = match (op, args, &blocks[..]) {
            (Op::If, &[_condition, then, otherwise, ..], &[first, second]) => {
                then == first.value() && otherwise == second.value()
            }
            (Op::Loop, &[body, continuing, ..], &[first, second]) => {
                body == first.value() && continuing == second.value()
            }
            (Op::If | Op::Loop, ..) => false,
            _ => !blocks.is_empty(),
        };
        let mut seen = HashSet::default();
        if fits && blocks.iter().all(|&block| allowed(block) && seen.insert(block)) {
            Ok(())
        } else {
            Err(misuse(format!(
                "gave a `{}` the wrong number of blocks, or one that is not its own",
                op.name()
            )))
        }
    }

    pub fn insert(
        &mut self,
        anchor: Handle,
        op: u32,
        ty: Handle,
        operands: &[Handle],
    ) -> Result<Handle> {
        let op = self.ops.op(op)?;
        let args = self.values(operands)?;
        let ty = match ty {
            0 => self.m.result_type(op, &args).unwrap_or(Type::VOID),
            _ => self.ty(ty)?,
        };
        if anchor == 0 {
            return self.declare(op, ty, &args);
        }
        let anchor = self.anchor(anchor)?;
        let inst = if op.is(Props::CONSTRUCT) {
            self.check_blocks(op, &args, |block| self.edits.is_loose(block))?;
            self.edits.loose.retain(|block| !args.contains(&block.value()));
            self.m.new_construct(op, &args)
        } else if op.is(Props::JUMP) {
            return Err(misuse("gave a jump, which needs `insert_jump`"));
        } else {
            let inst = self.m.create(op, ty, &args);
            self.m.check_signature(inst).map_err(|rule| {
                let shown = planish_ir::text::print_instructions(&self.m, &[inst]).concat();
                let name = self.m.op_name(inst);
                let error = misuse(format!("gave what does not fit, `{shown}`: `{name}` {rule}"));
                self.m.blame(anchor, error)
            })?;
            inst
        };
        if ty != Type::VOID {
            self.m.add_flags(inst, self.m.flags(anchor) & Flags::INHERITED);
        }
        self.m.set_location(inst, self.m.location(anchor));
        self.check_outside(inst, anchor)?;
        let risk = self.risk_of(inst, anchor);
        self.begin_edit(risk)?;
        let previous = self.m.before(anchor);
        self.m.insert_before(anchor, inst);
        self.proofs.add(inst, anchor);
        self.note_insertion(previous, anchor);
        Ok(self.handle(inst))
    }

    fn declare(&mut self, op: Op, ty: Type, args: &[Value]) -> Result<Handle> {
        if !matches!(
            op,
            Op::Global | Op::Spec | Op::SpecComposite | Op::SpecOp | Op::Decorated | Op::Opaque
        ) {
            return Err(misuse(format!(
                "gave no anchor for a `{}`, which cannot be a global",
                op.name()
            )));
        }
        self.begin_edit(Risk::Unproved)?;
        let global = self.m.add_global(op, ty, args);
        Ok(self.handle(global))
    }

    /// A construct that held itself could not be walked.
    #[inline]
    fn check_outside(&self, inst: Value, anchor: Value) -> Result<()> {
        let m = &self.m;
        let mut is_inside = inst == anchor;
        let holds = |inst| m.blocks(inst).iter().any(|block| block.value() == anchor);
        for block in m.blocks(inst) {
            is_inside |= block.value() == anchor;
            m.walk(block, &mut |inner| is_inside |= inner == anchor || holds(inner));
        }
        if is_inside { Err(misuse("gave an instruction a place inside itself")) } else { Ok(()) }
    }

    pub fn insert_jump(
        &mut self,
        anchor: Handle,
        block: Handle,
        operands: &[Handle],
    ) -> Result<Handle> {
        let anchor = self.anchor(anchor)?;
        let block = self.block(block)?;
        let args = self.values(operands)?;
        if self.edits.is_loose(block) || !self.m.op(self.m.owner(block)).is(Props::CONSTRUCT) {
            return Err(misuse("gave a jump a block that is no construct's"));
        }
        self.begin_edit(Risk::Unproved)?;
        let jump = Builder::before(&mut self.m, anchor).jump(block, &args);
        self.note_insertion(self.m.before(jump), anchor);
        Ok(self.handle(jump))
    }

    pub fn make_block(&mut self) -> Result<Handle> {
        let block = self.m.new_block();
        self.edits.loose.insert(block);
        self.check_size()?;
        Ok(self.handle(block.value()))
    }

    pub fn make_function(&mut self, returns: Handle, parameters: &[Handle]) -> Result<Handle> {
        let types = parameters.iter().map(|&ty| self.ty(ty)).collect::<Result<Vec<_>>>()?;
        self.begin_edit(Risk::Unproved)?;
        let function = self.m.add_function(self.ty(returns)?, &types);
        Ok(self.handle(function.value()))
    }

    pub fn add_parameter(&mut self, block: Handle, ty: Handle) -> Result<Handle> {
        self.begin_edit(Risk::Unproved)?;
        let parameter = self.m.add_param(self.block(block)?, self.ty(ty)?);
        Ok(self.handle(parameter))
    }

    pub fn copy(&mut self, inst: Handle, anchor: Handle) -> Result<Handle> {
        let inst = self.instruction(inst)?;
        let anchor = self.anchor(anchor)?;
        self.begin_edit(Risk::Unproved)?;
        let copy = Cloner::default().copy(&mut self.m, inst, anchor);
        self.note_insertion(self.m.before(copy), anchor);
        Ok(self.handle(copy))
    }

    pub fn move_to(&mut self, inst: Handle, anchor: Handle) -> Result<()> {
        let inst = self.instruction(inst)?;
        let anchor = self.anchor(anchor)?;
        self.check_outside(inst, anchor)?;
        self.begin_edit(Risk::Unproved)?;
        self.m.remove(inst);
        self.m.insert_before(anchor, inst);
        self.note_insertion(self.m.before(inst), anchor);
        Ok(())
    }

    #[inline]
    pub fn replace(&mut self, old: Handle, by: Handle) -> Result<()> {
        let old = self.value(old)?;
        let by = self.value(by)?;
        if [old, by]
            .iter()
            .any(|&value| self.m.op(value) == Op::Block || self.m.op(value).is(Props::CONSTRUCT))
        {
            return Err(misuse(
                "gave a block or a construct, which has no value: its merge has its results",
            ));
        }
        if old == by {
            return Ok(());
        }
        if !self.is_instruction(old) {
            return self.replace_uses(old, by);
        }
        let ty = self.m.ty(old);
        let is_proved = is_plain(self.m.op(old))
            && ty == self.m.ty(by)
            && ty != Type::VOID
            && self.sees(old, by);
        // Another pointer or handle may not allow what the users do with it.
        let risk = if self.m.is_plain(ty) && self.m.op(by) != Op::TypeRef {
            Risk::None
        } else {
            Risk::Conformance
        };
        self.begin_edit(if is_proved { risk } else { Risk::Unproved })?;
        self.forward(old, by);
        Ok(())
    }

    fn replace_uses(&mut self, old: Value, by: Value) -> Result<()> {
        let (m, index) = self.index();
        let users = index.users(m, old);
        if users.is_empty() {
            return Ok(());
        }
        self.begin_edit(Risk::Unproved)?;
        for user in users {
            self.m.resolve_operands(user);
            for operand in self.m.args_mut(user).iter_mut().filter(|operand| **operand == old) {
                *operand = by;
            }
        }
        self.index().1.replace(old, by);
        Ok(())
    }

    pub fn remove(&mut self, value: Handle) -> Result<()> {
        let value = self.value(value)?;
        let is_instruction = self.is_instruction(value);
        self.begin_edit(Risk::Unproved)?;
        let m = &mut self.m;
        match m.op(value) {
            _ if is_instruction => m.remove(value),
            Op::Global => m.retain_globals(|global| global != value),
            Op::Function => m.retain_functions(|function| function.value() != value),
            Op::Param => {
                let block = m.param_block(value);
                let rest: Values =
                    m.params(block).iter().copied().filter(|&param| param != value).collect();
                m.set_params(block, &rest);
            }
            op => return Err(misuse(format!("gave a `{}`, which cannot be removed", op.name()))),
        }
        if let Some(index) = &mut self.index {
            for block in
                m.blocks(value).into_iter().chain(m.as_function(value).map(|it| m.body(it)))
            {
                index.remove_block(m, block);
            }
        }
        if !is_instruction {
            self.edits.removed.insert(value);
            for (_, linker) in self.linkers.iter_mut().filter(|(_, linker)| linker.has_made(value))
            {
                linker.forget();
            }
        }
        Ok(())
    }

    /// A value that is not shared, as constants and literals are.
    pub(super) fn own_value(&self, handle: Handle) -> Result<Value> {
        let m = &self.m;
        let is_own = |value| {
            self.is_instruction(value)
                || matches!(m.op(value), Op::Param | Op::Function)
                || m.globals().contains(&value)
        };
        self.narrow(handle, "an instruction, a parameter, a function or a global", |value| {
            is_own(value).then_some(value)
        })
    }

    #[inline]
    pub fn set_operands(&mut self, value: Handle, operands: &[Handle]) -> Result<()> {
        let value = self.own_value(value)?;
        let args = self.values(operands)?;
        let op = self.m.op(value);
        if matches!(op, Op::Param | Op::Function) {
            return Err(misuse(format!("gave a `{}`, whose operands cannot be set", op.name())));
        } else if op.is(Props::CONSTRUCT) {
            self.check_blocks(op, &args, |block| {
                self.m.owner(block) == value && self.m.merge(value) != block
            })?;
        }
        self.m.resolve_operands(value);
        if self.m.args(value) == &args[..] {
            return Ok(());
        }
        let is_instruction = self.is_instruction(value);
        let is_seen =
            is_plain(op) && is_instruction && args.iter().all(|&arg| self.sees(value, arg));
        // The instruction is tried with its new operands, and a baseline needs it as it was.
        let old_args = self.m.copy_args(value);
        self.m.set_args(value, &args);
        let is_proved = is_seen && self.m.check_signature(value).is_ok();
        if is_proved && self.m.is_conforming_arithmetic(value) {
            self.begin_edit(Risk::None)?;
        } else {
            self.m.set_args(value, &old_args);
            self.begin_edit(if is_proved { Risk::Conformance } else { Risk::Unproved })?;
            self.m.set_args(value, &args);
        }
        if let Some(index) = self.index.as_mut().filter(|_| is_instruction) {
            index.add_uses(&self.m, value);
        }
        Ok(())
    }

    pub fn set_type(&mut self, value: Handle, ty: Handle) -> Result<()> {
        let value = self.own_value(value)?;
        let ty = self.ty(ty)?;
        if self.m.ty(value) == ty {
            return Ok(());
        }
        self.begin_edit(Risk::Unproved)?;
        self.m.set_type(value, ty);
        Ok(())
    }

    pub fn set_flags(&mut self, value: Handle, flags: u32) -> Result<()> {
        let value = self.own_value(value)?;
        let cleared: Flags = codes::from_bits(&FLAGS, !flags).collect();
        let set: Flags = codes::from_bits(&FLAGS, flags).collect();
        if (self.m.flags(value) - cleared) | set == self.m.flags(value) {
            return Ok(());
        }
        let has_both_hints = set.contains(Flags::EXPAND | Flags::KEEP);
        self.begin_edit(if has_both_hints { Risk::Conformance } else { Risk::None })?;
        self.m.remove_flags(value, cleared);
        self.m.add_flags(value, set);
        Ok(())
    }
}
