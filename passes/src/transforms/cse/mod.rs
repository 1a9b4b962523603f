//! Common subexpression elimination (CSE) by dominator-scoped value numbering, like LLVM's EarlyCSE.
//! It does the work of global value numbering (GVN), except that it compares no phis.
//!
//! One walk in program order keeps three kinds of knowledge:
//!
//! - The pure instructions, and the loads of constant memory. One that equals an earlier one is
//!   replaced with it. Operands are resolved first, so whole chains collapse in the same walk.
//! - What each pointer was last seen to hold. That forwards a store to a load, removes a repeated
//!   load, and removes a store of what the invocation's own memory already holds.
//! - The conditions of the enclosing `if`s. In an arm, its condition is a constant, and so is an
//!   integer that the condition found equal to one.
//!
//! A value is reused only where it dominates, so nothing moves and nothing runs that did not before.

mod declarations;
mod memory;
mod values;

use super::simplify_flow::{Visitor, visit_all};
use crate::analysis::Analyses;
use crate::analysis::memory::{MemoryScope, MemoryScopes};
use crate::manager::{Context, Pass};
use crate::utils::open_blocks::{BlockNumber, OpenBlocks};
use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
pub use declarations::merge_equal_spec_ops;
use memory::KnownMemory;
use planish_ir::spirv::StorageClass;
use planish_ir::views::{If, Store};
use planish_ir::{Block, Flags, Module, Op, Props, Result, Value};
use values::ValueTable;

pub static CSE: Pass =
    Pass::new("cse", "reuses equal values, and loads whose result is already known", run)
        .knowing_cascades()
        .preserving(Analyses::LOOPS)
        .idempotent()
        .ignoring_dead_values();

/// How many of the enclosing `if`s a condition is compared with. It keeps deep nests linear.
const MOST_CONDITIONS: usize = 16;

/// How many of the known equalities an operand is compared with, for the same reason.
const MOST_EQUALITIES: usize = 4;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let has_merged = merge_equal_spec_ops(m);
    let mut cse = Cse::new(m, cx.scratch());
    visit_all(m, &mut cse);
    m.mark_aliases_resolved();
    Ok(has_merged || cse.has_changed())
}

/// The condition of an enclosing `if`, and its value in the arm where the walk is.
#[derive(Clone, Copy)]
struct KnownCondition {
    condition: Value,
    holds: bool,
}

/// An integer that an enclosing `if` has found equal to a constant.
#[derive(Clone, Copy)]
struct Equality {
    value: Value,
    constant: Value,
}

/// What the walk goes back to when it leaves a block.
#[derive(Clone, Copy)]
pub struct BlockVisit {
    block: BlockNumber,
    outer_block: BlockNumber,
    outer_conditions: u32,
    outer_equalities: u32,
}

/// The steps of the pass, which a walk takes in program order.
pub struct Cse<'b> {
    values: ValueTable<'b>,
    memory: KnownMemory<'b>,
    /// The innermost is last, as it is in `equalities`.
    conditions: BumpVec<'b, KnownCondition>,
    equalities: BumpVec<'b, Equality>,
    blocks: OpenBlocks<'b>,
    /// The block where the walk is.
    here: BlockNumber,
    scopes: MemoryScopes<'b>,
    changed: bool,
}

impl<'b> Cse<'b> {
    pub fn new(m: &Module, scratch: &'b Bump) -> Self {
        let mut blocks = OpenBlocks::new_in(scratch);
        Cse {
            values: ValueTable::new(m, scratch),
            memory: KnownMemory::new_in(scratch),
            conditions: BumpVec::with_capacity_in(MOST_CONDITIONS, scratch),
            equalities: BumpVec::new_in(scratch),
            here: blocks.enter(),
            blocks,
            scopes: MemoryScopes::new_in(scratch),
            changed: false,
        }
    }

    pub fn has_changed(&self) -> bool {
        self.changed
    }

    /// Puts constants for the operands of an instruction that the enclosing `if`s decide.
    #[inline(always)]
    pub fn apply_known_facts(&mut self, m: &mut Module, inst: Value) {
        let op = m.op(inst);
        if op == Op::Select {
            self.apply_known_conditions(m, inst);
        }
        if !self.equalities.is_empty() && op.is(Props::LANEWISE) {
            self.apply_equalities(m, inst);
        }
    }

    /// Removes an instruction that repeats an earlier one, or else remembers it. It is no construct, and
    /// its operands have been resolved.
    #[inline(always)]
    pub fn visit(&mut self, m: &mut Module, inst: Value) {
        let op = m.op(inst);
        if m.is_pure(inst) {
            if op.is_intrinsic() {
                self.order_operands(m, inst);
            }
            self.reuse_equal_value(m, inst);
        } else if op == Op::Load {
            self.visit_load(m, inst);
        } else if op.is(Props::WRITES) {
            self.visit_write(m, inst);
        }
    }

    /// The op table cannot say that a plugin's op commutes, so its operands are put in one order.
    #[cold]
    fn order_operands(&mut self, m: &mut Module, inst: Value) {
        if m.as_intrinsic(inst).is_some_and(|(intrinsic, _)| intrinsic.is_commutative())
            && let [_name, first, second] = m.args_mut(inst)
            && first > second
        {
            std::mem::swap(first, second);
            self.changed = true;
        }
    }

    /// Makes the condition of an `if` or a select constant, where an enclosing `if` has tested it. Says
    /// whether one has.
    fn apply_known_conditions(&mut self, m: &mut Module, inst: Value) -> bool {
        let Some(condition) = m.condition(inst) else { return false };
        let mut innermost = self.conditions.iter().rev().take(MOST_CONDITIONS);
        let Some(known) = innermost.find(|known| known.condition == condition) else {
            return false;
        };
        if m.is_constant(condition) {
            return false;
        }
        let constant = m.bool(known.holds);
        m.set_condition(inst, constant);
        self.changed = true;
        true
    }

    fn apply_equalities(&mut self, m: &mut Module, inst: Value) {
        for equality in self.equalities.iter().rev().take(MOST_EQUALITIES) {
            for operand in m.args_mut(inst) {
                if *operand == equality.value {
                    *operand = equality.constant;
                    self.changed = true;
                }
            }
        }
    }

    #[inline(always)]
    fn reuse_equal_value(&mut self, m: &mut Module, inst: Value) {
        if m.flags(inst).contains(Flags::DECORATED) {
            return;
        }
        if let Some(leader) = self.values.find_or_insert(m, inst, self.here, &self.blocks) {
            m.replace(inst, leader);
            self.changed = true;
        }
    }

    #[inline(never)]
    fn visit_load(&mut self, m: &mut Module, load: Value) {
        match self.scopes.of(m, load) {
            MemoryScope::Constant => self.reuse_equal_value(m, load),
            MemoryScope::Ordinary => self.forward_to_load(m, load),
            MemoryScope::Volatile => {}
        }
    }

    fn forward_to_load(&mut self, m: &mut Module, load: Value) {
        let Some(pointer) = m.pointer_operand(load) else { return };
        if let Some(value) = self.memory.content(m, pointer, &self.blocks)
            && !is_less_precise_load(m, value, load)
        {
            m.substitute(load, value);
            self.changed = true;
        } else {
            self.memory.set_content(pointer, load, self.here);
        }
    }

    #[inline(never)]
    fn visit_write(&mut self, m: &mut Module, inst: Value) {
        let (pointer, value) = match m.as_store(inst) {
            Some(Store { pointer, value, .. })
                if self.scopes.of(m, inst) == MemoryScope::Ordinary =>
            {
                (pointer, value)
            }
            _ => return self.memory.record_writes(m, inst),
        };
        let is_unshared =
            matches!(m.class_of(pointer), Some(StorageClass::Function | StorageClass::Private));
        if is_unshared && self.memory.content(m, pointer, &self.blocks) == Some(value) {
            m.remove(inst);
            self.changed = true;
            return;
        }
        self.memory.record_writes(m, inst);
        // A decorated conversion, such as one with a rounding mode, may only be stored.
        if !m.flags(value).contains(Flags::DECORATED) {
            self.memory.set_content(pointer, value, self.here);
        }
    }
}

impl Visitor for Cse<'_> {
    type Visit = BlockVisit;

    /// In an arm of an `if`, the value of the condition is known.
    #[inline]
    fn enter_block(&mut self, m: &Module, block: Block) -> BlockVisit {
        let visit = BlockVisit {
            block: self.blocks.enter(),
            outer_block: self.here,
            outer_conditions: self.conditions.len() as u32,
            outer_equalities: self.equalities.len() as u32,
        };
        self.here = visit.block;
        let owner = m.owner(block);
        if let Some(If { condition, then, .. }) = m.as_if(owner) {
            let holds = block == then;
            if let Some(equality) = equality_implied_by(m, condition, holds) {
                self.equalities.push(equality);
            }
            self.conditions.push(KnownCondition { condition, holds });
        } else if m.op(owner) == Op::Function {
            self.memory.forget_all();
        }
        visit
    }

    #[inline]
    fn leave_block(&mut self, visit: BlockVisit) {
        self.blocks.leave(visit.block);
        self.here = visit.outer_block;
        self.conditions.truncate(visit.outer_conditions as usize);
        self.equalities.truncate(visit.outer_equalities as usize);
    }

    /// Lets later code reuse that of a block which has been left, and has moved to where the walk is.
    fn adopt_block(&mut self, visit: BlockVisit) {
        self.blocks.merge(visit.block, self.here);
    }

    fn instruction(&mut self, m: &mut Module, inst: Value) {
        m.resolve_operands(inst);
        self.apply_known_facts(m, inst);
        self.visit(m, inst);
    }

    /// Says whether it has made the condition of the construct a constant.
    #[inline]
    fn enter_construct(&mut self, m: &mut Module, construct: Value) -> bool {
        if m.op(construct) == Op::Loop {
            self.memory.enter_loop(construct);
        }
        m.op(construct) == Op::If && self.apply_known_conditions(m, construct)
    }

    #[inline]
    fn leave_construct(&mut self, construct: Value) {
        self.memory.leave_construct(construct);
    }
}

/// The equality that follows from `x == c` being true, or `x != c` being false. Floats give none,
/// since their two zeros compare equal.
fn equality_implied_by(m: &Module, condition: Value, holds: bool) -> Option<Equality> {
    let comparison = if holds { Op::IEq } else { Op::INe };
    if m.op(condition) == comparison
        && let &[value, constant] = m.args(condition)
        && !m.is_constant(value)
        && m.is_constant(constant)
        && m.ty(value) == m.ty(constant)
    {
        return Some(Equality { value, constant });
    }
    None
}

/// Whether `earlier` is a relaxed load, and so may have lost precision that `load` must keep.
fn is_less_precise_load(m: &Module, earlier: Value, load: Value) -> bool {
    m.op(earlier) == Op::Load
        && m.flags(earlier).contains(Flags::RELAXED)
        && !m.flags(load).contains(Flags::RELAXED)
}
