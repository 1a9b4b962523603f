//! If-conversion of cheap branches, like NIR's `nir_opt_peephole_select`.
//!
//! The code of both arms moves in front of the `if`, and each result becomes a select between what
//! the arms passed. Inner `if`s go first, so a whole nest can be converted in one walk.
//!
//! Each arm then runs whatever the condition is. So all of its instructions must be speculatable,
//! and it must end by leaving the `if` and nothing else.

use crate::analysis::is_speculatable;
use crate::manager::{Choice, Context, Pass, PassOption, choices};
use crate::utils::bodies;
use crate::utils::flow::walk_constructs_inner_first;
use crate::utils::ops::only_moves;
use crate::utils::types::is_scalar_or_vector;
use planish_ir::debug::RecordKind;
use planish_ir::views::If;
use planish_ir::{Builder, Flags, Module, Op, Result, Target, Type, Value, Values, Version};

pub const MAX_COST: PassOption = PassOption::number(
    "max",
    12,
    "the most that both arms may cost together, where an addition is 1",
);

choices! {
    /// Which of the cheap branches are converted.
    pub enum Branches {
        Any = "any",
        /// A driver converts branches itself, and knows which are uniform and so nearly free. It cannot
        /// undo a select, so it is left all but those that are trivial or marked.
        Target = "target",
    }
}

pub const BRANCHES: Choice<Branches> = Choice::new(
    "branches",
    "whether any cheap branch is converted, or only what a target's Vulkan driver cannot do better",
);

pub static PREDICATE: Pass = Pass::new("predicate", "turns cheap branches into selects", run)
    .knowing_cascades()
    .with_options(&[MAX_COST, BRANCHES.option])
    .keeping_calls()
    .idempotent();

/// How many times as much the arms may cost where the author has marked the branch `Flatten`.
const FLATTEN_HINT_FACTOR: u32 = 16;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    if !m.may_hold(Op::If) {
        return Ok(false);
    }
    let converter = IfConverter::new(cx);
    let mut changed = false;
    for body in bodies(m) {
        walk_constructs_inner_first(m, body, &mut |m, construct| {
            changed |= converter.convert(m, construct).is_some();
        });
    }
    Ok(changed)
}

pub struct IfConverter<'t> {
    target: &'t Target,
    most_cost: u32,
    only_trivial: bool,
}

impl<'t> IfConverter<'t> {
    /// For a pass that has the options [`MAX_COST`] and [`BRANCHES`].
    pub fn new(cx: &Context<'t>) -> Self {
        let target = &cx.settings().target;
        IfConverter {
            target,
            most_cost: cx.option(&MAX_COST),
            only_trivial: cx.choice(&BRANCHES) == Branches::Target && target.feeds_a_driver(),
        }
    }

    /// Converts a construct if it is a cheap `if`, and gives the instructions that stand in its place.
    #[inline]
    pub fn convert(&self, m: &mut Module, construct: Value) -> Option<Values> {
        let branch = m.as_if(construct)?;
        if !self.should_convert(m, construct, branch) {
            return None;
        }
        convert_to_selects(m, construct, branch)
    }

    fn should_convert(&self, m: &Module, construct: Value, branch: If) -> bool {
        let flags = m.flags(construct);
        if flags.contains(Flags::KEEP) {
            return false;
        }
        let mut budget = self.most_cost;
        if flags.contains(Flags::EXPAND) {
            budget = budget.saturating_mul(FLATTEN_HINT_FACTOR);
        } else if self.only_trivial && !is_trivial(m, construct, branch) {
            return false;
        }
        let merge = m.merge(construct);
        for arm in [branch.then, branch.otherwise] {
            for inst in m.insts(arm) {
                if m.jumps_to(inst, merge) {
                    continue;
                }
                let cost = self.target.cost_of(m, inst);
                if cost > budget || !is_speculatable(m, inst) {
                    return false;
                }
                budget -= cost;
            }
        }
        m.results(construct).iter().all(|&result| can_select(m, m.ty(result)))
    }
}

/// Whether a branch is a short-circuit `&&` or `||`, or its arms only move values about. A select in an arm is
/// that of an inner branch, and a chain of those would grow without end.
fn is_trivial(m: &Module, construct: Value, branch: If) -> bool {
    let is_logic = matches!(*m.results(construct), [only] if m.ty(only) == Type::BOOL);
    let mut code = m.insts(branch.then).chain(m.insts(branch.otherwise));
    is_logic || code.all(|inst| only_moves(m.op(inst)) || m.op(inst) == Op::Exit)
}

/// Before SPIR-V 1.4 only scalars and vectors can be selected.
fn can_select(m: &Module, ty: Type) -> bool {
    m.is_data(ty)
        && m.pointee(ty).is_none()
        && (is_scalar_or_vector(m, ty) || m.header.version >= Version::V1_4)
}

fn convert_to_selects(m: &mut Module, construct: Value, branch: If) -> Option<Values> {
    let then_exit = m.last(branch.then)?;
    let else_exit = m.last(branch.otherwise)?;
    hide_conditional_assignments(m, construct, branch);
    m.remove(then_exit);
    m.remove(else_exit);
    let mut code: Values = m.insts(branch.then).chain(m.insts(branch.otherwise)).collect();
    m.move_block(branch.then, construct);
    m.move_block(branch.otherwise, construct);

    let results = m.copy_params(m.merge(construct));
    let passed = std::iter::zip(m.copy_args(then_exit), m.copy_args(else_exit));
    for (result, (if_true, if_false)) in results.into_iter().zip(passed) {
        let operands = [branch.condition, if_true, if_false];
        let select = Builder::before(m, construct).op(Op::Select, &operands);
        m.add_flags(select, m.flags(result) & Flags::INHERITED);
        m.replace(result, select);
        code.push(select);
    }
    m.remove(construct);
    Some(code)
}

/// What an arm assigns to a source variable that outlives it must not be shown to a debugger, now
/// that the arm always runs. The record of the variable's phi gives the right value after it.
fn hide_conditional_assignments(m: &mut Module, construct: Value, branch: If) {
    let Some(debug) = m.debug_info() else { return };
    let joins = debug.records(construct).iter().filter(|record| record.kind == RecordKind::Join);
    let outliving: Vec<_> = joins.map(|record| record.variable).collect();
    for arm in [branch.then, branch.otherwise] {
        m.edit_records(arm, |_, records| {
            for record in records.iter_mut().filter(|it| outliving.contains(&it.variable)) {
                record.value = None;
            }
        });
    }
}
