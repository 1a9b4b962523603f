//! Changes instructions and control flow.
//!
//! No edit may leave the tree in a state that cannot be walked. Any other fault is the verifier's
//! to find. That costs more than a small pass does, so the commonest edits are proved right on the
//! spot: those that add, change or replace a plain instruction, with values that are in scope there.

use super::Session;
use super::scopes::Scopes;
use crate::codes::{self, FLAGS};
use crate::errors::misuse;
use planish_abi::Handle;
use planish_ir::{Block, Builder, Cloner, Flags, HashSet, Op, Props, Result, Type, Value, Values};

#[derive(Default)]
pub struct Edits {
    /// Whether an edit has been made that was not proved right.
    is_unproved: bool,
    /// The last instruction that others were put before, and the latest of those.
    anchor: Option<Value>,
    made: Values,
    /// They hold while every edit is proved.
    scopes: Option<Scopes>,
    /// The blocks that no construct owns yet.
    loose: HashSet<Block>,
    /// Parameters, globals and functions.
    removed: HashSet<Value>,
}

impl Edits {
    pub fn is_loose(&self, block: Block) -> bool {
        self.loose.contains(&block)
    }

    pub fn has_removed(&self, value: Value) -> bool {
        !self.removed.is_empty() && self.removed.contains(&value)
    }

    pub fn mark_unproved(&mut self) {
        self.is_unproved = true;
    }
}

/// Whether an op's signature is all that the verifier asks of it.
fn is_plain(op: Op) -> bool {
    !op.is(Props::CONSTRUCT | Props::TERMINATOR) && !matches!(op, Op::Call | Op::Opaque)
}

impl Session<'_> {
    #[inline]
    pub(super) fn record_edit(&mut self, is_proved: bool) -> Result<()> {
        self.done.changed = true;
        self.edits.is_unproved |= !is_proved;
        self.analyses.clear();
        self.check_size()
    }

    pub(super) fn require_valid(&mut self) -> Result<()> {
        self.m.resolve_aliases();
        if !self.edits.is_unproved {
            return Ok(());
        }
        self.edits.is_unproved = false;
        self.edits.scopes = None;
        self.edits.anchor = None;
        planish_ir::verify(&self.m)
    }

    /// Whether `value` is surely in scope just before `inst`.
    #[inline]
    fn sees(&mut self, inst: Value, value: Value) -> bool {
        let Edits { is_unproved, anchor, made, scopes, .. } = &mut self.edits;
        let m = &self.m;
        let operands = |user| m.args(user).iter().map(|&arg| m.resolve(arg));
        let is_near = || {
            operands(inst).any(|arg| {
                arg == value
                    || (m.is_placed(arg)
                        && m.op(arg) != Op::Block
                        && operands(arg).any(|inner| inner == value))
            })
        };
        match m.op(value) {
            Op::Block | Op::Function => false,
            _ if *is_unproved => false,
            _ if m.is_constant(value) || m.op(value) == Op::Literal => true,
            _ if (*anchor == Some(inst) && made.contains(&value)) || is_near() => true,
            _ => scopes.get_or_insert_with(|| Scopes::of(m)).sees(m, inst, value),
        }
    }

    fn anchor(&self, handle: Handle) -> Result<Value> {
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
            0 => self.m.implied_type(op, &args).map_or(Type::VOID, |kind| self.m.intern(kind)),
            _ => self.ty(ty)?,
        };
        if anchor == 0 {
            return self.declare(op, ty, &args);
        }
        let anchor = self.anchor(anchor)?;
        let is_proved = is_plain(op)
            && self.is_instruction(anchor)
            && args.iter().all(|&arg| self.sees(anchor, arg));
        let inst = if op.is(Props::CONSTRUCT) {
            self.check_blocks(op, &args, |block| self.edits.is_loose(block))?;
            self.edits.loose.retain(|block| !args.contains(&block.value()));
            self.m.new_construct(op, &args)
        } else if op.is(Props::JUMP) {
            return Err(misuse("gave a jump, which needs `insert_jump`"));
        } else {
            let inst = self.m.create(op, ty, &args);
            self.m.check_signature(inst).map_err(|rule| {
                misuse(format!("gave what does not fit: `{}` {rule}", op.name()))
            })?;
            inst
        };
        if ty != Type::VOID {
            self.m.add_flags(inst, self.m.flags(anchor) & Flags::INHERITED);
        }
        self.m.set_location(inst, self.m.location(anchor));
        self.check_outside(inst, anchor)?;
        self.m.insert_before(anchor, inst);
        if self.edits.anchor.replace(anchor) != Some(anchor) || self.edits.made.len() == 64 {
            self.edits.made.clear();
        }
        self.edits.made.push(inst);
        if let Some(scopes) = &mut self.edits.scopes {
            scopes.add(inst, anchor);
        }
        self.record_edit(is_proved)?;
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
        let global = self.m.add_global(op, ty, args);
        self.record_edit(false)?;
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
        let jump = Builder::before(&mut self.m, anchor).jump(block, &args);
        self.record_edit(false)?;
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
        let function = self.m.add_function(self.ty(returns)?, &types);
        self.record_edit(false)?;
        Ok(self.handle(function.value()))
    }

    pub fn add_parameter(&mut self, block: Handle, ty: Handle) -> Result<Handle> {
        let parameter = self.m.add_param(self.block(block)?, self.ty(ty)?);
        self.record_edit(false)?;
        Ok(self.handle(parameter))
    }

    pub fn copy(&mut self, inst: Handle, anchor: Handle) -> Result<Handle> {
        let inst = self.instruction(inst)?;
        let anchor = self.anchor(anchor)?;
        let copy = Cloner::default().copy(&mut self.m, inst, anchor);
        self.record_edit(false)?;
        Ok(self.handle(copy))
    }

    pub fn move_to(&mut self, inst: Handle, anchor: Handle) -> Result<()> {
        let inst = self.instruction(inst)?;
        let anchor = self.anchor(anchor)?;
        self.check_outside(inst, anchor)?;
        self.m.remove(inst);
        self.m.insert_before(anchor, inst);
        self.record_edit(false)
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
        self.m.replace(old, by);
        self.record_edit(is_proved)
    }

    fn replace_uses(&mut self, old: Value, by: Value) -> Result<()> {
        let mut is_used = false;
        for body in self.bodies() {
            self.m.walk_mut(body, &mut |m, inst| {
                for arg in m.args_mut(inst) {
                    if *arg == old {
                        *arg = by;
                        is_used = true;
                    }
                }
            });
        }
        if is_used { self.record_edit(false) } else { Ok(()) }
    }

    pub fn remove(&mut self, value: Handle) -> Result<()> {
        let value = self.value(value)?;
        let is_instruction = self.is_instruction(value);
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
        if !is_instruction {
            self.edits.removed.insert(value);
        }
        self.record_edit(false)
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
        let is_seen = is_plain(op)
            && self.is_instruction(value)
            && args.iter().all(|&arg| self.sees(value, arg));
        self.m.set_args(value, &args);
        self.record_edit(is_seen && self.m.check_signature(value).is_ok())
    }

    pub fn set_type(&mut self, value: Handle, ty: Handle) -> Result<()> {
        let value = self.own_value(value)?;
        let ty = self.ty(ty)?;
        if self.m.ty(value) == ty {
            return Ok(());
        }
        self.m.set_type(value, ty);
        self.record_edit(false)
    }

    pub fn set_flags(&mut self, value: Handle, flags: u32) -> Result<()> {
        let value = self.own_value(value)?;
        let before = self.m.flags(value);
        self.m.remove_flags(value, codes::from_bits(&FLAGS, !flags).collect());
        self.m.add_flags(value, codes::from_bits(&FLAGS, flags).collect());
        if self.m.flags(value) == before { Ok(()) } else { self.record_edit(true) }
    }
}
