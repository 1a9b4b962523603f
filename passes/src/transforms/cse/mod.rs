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

mod memory;
mod values;

use crate::analysis::Analyses;
use crate::analysis::memory::{MemoryScope, MemoryScopes};
use crate::manager::{Context, Pass};
use crate::utils::bodies;
use crate::utils::open_blocks::{BlockNumber, OpenBlocks};
use bumpalo::collections::Vec as BumpVec;
use memory::KnownMemory;
use planish_ir::spirv::StorageClass;
use planish_ir::views::Store;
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
    let scratch = cx.scratch();
    let mut cse = Cse {
        values: ValueTable::new(m, scratch),
        memory: KnownMemory::new_in(scratch),
        conditions: BumpVec::new_in(scratch),
        equalities: BumpVec::new_in(scratch),
        blocks: OpenBlocks::new_in(scratch),
        scopes: MemoryScopes::new_in(scratch),
        changed: false,
    };
    for body in bodies(m) {
        cse.memory.forget_all();
        cse.visit_block(m, body);
    }
    m.mark_aliases_resolved();
    Ok(cse.changed)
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

struct Cse<'b> {
    values: ValueTable<'b>,
    memory: KnownMemory<'b>,
    /// The innermost is last, as it is in `equalities`.
    conditions: BumpVec<'b, KnownCondition>,
    equalities: BumpVec<'b, Equality>,
    blocks: OpenBlocks<'b>,
    scopes: MemoryScopes<'b>,
    changed: bool,
}

impl Cse<'_> {
    fn visit_block(&mut self, m: &mut Module, block: Block) {
        let here = self.blocks.enter();
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            m.resolve_operands(inst);
            let op = m.op(inst);
            if matches!(op, Op::If | Op::Select) && !self.conditions.is_empty() {
                self.apply_known_conditions(m, inst);
            }
            if !self.equalities.is_empty() && op.is(Props::LANEWISE) {
                self.apply_equalities(m, inst);
            }
            if m.is_pure(inst) {
                if op.is_intrinsic() {
                    self.order_operands(m, inst);
                }
                self.reuse_equal_value(m, inst, here);
            } else if op.is(Props::CONSTRUCT) {
                self.visit_construct(m, inst);
            } else if op == Op::Load {
                self.visit_load(m, inst, here);
            } else if op.is(Props::WRITES) {
                self.visit_write(m, inst, here);
            }
        }
        self.blocks.leave(here);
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

    fn visit_construct(&mut self, m: &mut Module, construct: Value) {
        if let Some(branch) = m.as_if(construct) {
            self.visit_arm(m, branch.then, branch.condition, true);
            self.visit_arm(m, branch.otherwise, branch.condition, false);
            return;
        }
        if m.op(construct) == Op::Loop {
            self.memory.record_loop(m, construct);
        }
        for block in m.blocks(construct) {
            self.visit_block(m, block);
        }
    }

    /// Visits an arm, knowing that `condition` is `holds` there.
    fn visit_arm(&mut self, m: &mut Module, arm: Block, condition: Value, holds: bool) {
        let outer_equalities = self.equalities.len();
        if let Some(equality) = equality_implied_by(m, condition, holds) {
            self.equalities.push(equality);
        }
        self.conditions.push(KnownCondition { condition, holds });
        self.visit_block(m, arm);
        self.conditions.pop();
        self.equalities.truncate(outer_equalities);
    }

    /// Makes the condition of an `if` or a select constant, where an enclosing `if` has tested it.
    fn apply_known_conditions(&mut self, m: &mut Module, inst: Value) {
        let Some(condition) = m.condition(inst) else { return };
        let mut innermost = self.conditions.iter().rev().take(MOST_CONDITIONS);
        if let Some(known) = innermost.find(|known| known.condition == condition)
            && !m.is_constant(condition)
        {
            let constant = m.bool(known.holds);
            m.set_condition(inst, constant);
            self.changed = true;
        }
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

    #[inline]
    fn reuse_equal_value(&mut self, m: &mut Module, inst: Value, here: BlockNumber) {
        if m.flags(inst).contains(Flags::DECORATED) {
            return;
        }
        if let Some(leader) = self.values.find_or_insert(m, inst, here, &self.blocks) {
            m.replace(inst, leader);
            self.changed = true;
        }
    }

    fn visit_load(&mut self, m: &mut Module, load: Value, here: BlockNumber) {
        match self.scopes.of(m, load) {
            MemoryScope::Constant => self.reuse_equal_value(m, load, here),
            MemoryScope::Ordinary => self.forward_to_load(m, load, here),
            MemoryScope::Volatile => {}
        }
    }

    fn forward_to_load(&mut self, m: &mut Module, load: Value, here: BlockNumber) {
        let Some(pointer) = m.pointer_operand(load) else { return };
        if let Some(value) = self.memory.content(m, pointer, &self.blocks)
            && !is_less_precise_load(m, value, load)
        {
            m.substitute(load, value);
            self.changed = true;
        } else {
            self.memory.set_content(pointer, load, here);
        }
    }

    fn visit_write(&mut self, m: &mut Module, inst: Value, here: BlockNumber) {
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
            self.memory.set_content(pointer, value, here);
        }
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
