//! Tries the rules on one instruction, and builds what they replace it with.
//!
//! The methods that a rule matches its pattern with are in `matchers.rs`.

use super::index::{Candidate, RuleIndex};
use super::op_mask::{OpMask, OperandSummary};
use super::use_tracker::UseTracker;
use super::{Family, keeps_rounding};
use crate::analysis::{FloatMode, poison};
use crate::manager::{Context, Rule, Settings};
use crate::utils::constants;
use planish_ir::{Builder, Module, Op, Props, Target, Type, Value};

/// How many times over a rule's own output is folded. The next run of the pass does the rest.
const MAX_DEPTH: u8 = 12;

/// What lasts for one run of a pass.
pub struct PassState<'s> {
    pub settings: &'s Settings,
    pub float_mode: FloatMode,
    /// See [`Rewriter::keeps_rounding`].
    pub keeps_rounding: bool,
    /// Whether anything in the module may give poison. It is found when a rule first asks.
    pub has_poison: Option<bool>,
    /// Every pass but `fold` has one.
    pub uses: Option<UseTracker<'s>>,
    /// How often each of [`Rule::all`] has applied.
    pub rule_counts: &'s mut [(&'static Rule, u32)],
    /// The rules of the pass.
    index: &'static RuleIndex,
    /// Those of `fold`, for what a rule builds.
    fold_index: &'static RuleIndex,
    /// Whether something that a rule built was left unfolded, because of [`MAX_DEPTH`].
    pub hit_max_depth: bool,
}

impl<'s> PassState<'s> {
    pub fn new(cx: &'s mut Context, family: Family, uses: Option<UseTracker<'s>>) -> Self {
        PassState {
            settings: cx.settings(),
            float_mode: cx.float_mode(),
            keeps_rounding: keeps_rounding(cx),
            has_poison: None,
            uses,
            rule_counts: cx.rule_counts(Rule::all()),
            index: RuleIndex::of(family),
            fold_index: RuleIndex::of(Family::Fold),
            hit_max_depth: false,
        }
    }
}

/// What a rule is given: the instruction, and the means to look at its operands and to replace it.
pub struct Rewriter<'m, 's> {
    pub m: &'m mut Module,
    state: &'m mut PassState<'s>,
    /// The instruction that is being rewritten.
    pub inst: Value,
    /// The op of `inst`.
    pub op: Op,
    /// The type of `inst`.
    pub ty: Type,
    /// Whether the running rule may change values.
    pub rule_needs_fast_math: bool,
    /// How many rules are waiting for `inst` to be folded.
    depth: u8,
}

impl<'m, 's> Rewriter<'m, 's> {
    /// The value that can replace `inst`, whose operands must have been resolved. It also moves a
    /// constant operand of a commutative op to the right, so that rules need only that form.
    #[inline(always)]
    pub fn simplify(
        m: &'m mut Module,
        state: &'m mut PassState<'s>,
        inst: Value,
        family: Family,
        depth: u8,
    ) -> Option<Value> {
        let op = m.op(inst);
        if !op.is(Props::PURE) {
            return None;
        }
        let args = m.args(inst);
        let operands = OperandSummary::of(m, args);
        let index = if family == Family::Fold { state.fold_index } else { state.index };
        let candidates = index.get(op);
        let may_swap = op.is(Props::COMMUTATIVE) && matches!(*args, [x, _] if m.is_constant(x));
        let may_change =
            operands.all_constant || may_swap || candidates.operand_ops.intersects(operands.ops);
        if !may_change || !state.float_mode.may_touch(m, inst) {
            let is_foldable = op.is_intrinsic() && family == Family::Fold;
            return if is_foldable { constants::evaluate_intrinsic(m, inst) } else { None };
        }
        if may_swap
            && let &[constant, x] = args
            && !m.is_constant(x)
        {
            m.set_args(inst, &[x, constant]);
        }
        let ty = m.ty(inst);
        let mut cx = Rewriter { m, state, inst, op, ty, rule_needs_fast_math: false, depth };
        let folds_constants = operands.all_constant && family == Family::Fold;
        cx.try_rules(folds_constants, index.candidates(candidates), operands.ops)
    }

    /// The result of constant folding, or else of the first candidate that matches.
    fn try_rules(
        &mut self,
        folds_constants: bool,
        candidates: &[Candidate],
        operand_ops: OpMask,
    ) -> Option<Value> {
        let args = self.m.copy_args(self.inst);
        let args = args.as_slice();
        let float_mode = self.state.float_mode;
        if folds_constants
            && float_mode.may_work_out(self.m, self.inst)
            && let Some(constant) = constants::evaluate(self.m, self.op, self.ty, args)
        {
            return Some(constant);
        }
        let has_fast_math = float_mode.is_free(self.m, self.inst);
        let disabled = &self.settings().disabled_rules;
        for &Candidate { rule, number, operand_ops: wanted } in candidates {
            let may_apply = wanted.intersects(operand_ops)
                && (has_fast_math || !rule.info.needs_fast_math)
                && !disabled.iter().any(|&other| std::ptr::eq(other, &rule.info));
            if !may_apply {
                continue;
            }
            self.rule_needs_fast_math = rule.info.needs_fast_math;
            if let Some(replacement) = (rule.rewrite)(self, args) {
                let (_, count) = &mut self.state.rule_counts[number as usize];
                *count += 1;
                return Some(replacement);
            }
        }
        None
    }
}

/// What a rule can ask about the run.
impl<'s> Rewriter<'_, 's> {
    pub fn settings(&self) -> &'s Settings {
        self.state.settings
    }

    pub fn target(&self) -> &'s Target {
        &self.state.settings.target
    }

    /// Whether the shader's choice between fused and separate steps, and its divisions, must stay.
    pub fn keeps_rounding(&self) -> bool {
        self.state.keeps_rounding
    }

    pub fn may_be_poison(&mut self, value: Value) -> bool {
        poison::may_be_poison(self.m, value)
            && *self.state.has_poison.get_or_insert_with(|| poison::has_poison(self.m))
    }

    /// Use counts and positions, which the rules of `fold` do without.
    pub fn uses(&self) -> Option<&UseTracker<'s>> {
        self.state.uses.as_ref()
    }
}

/// What a rule builds with. Most of these return an `Option`, so that a rule can end with them.
impl Rewriter<'_, '_> {
    /// An instruction of the same type as the one being rewritten, unless that would bring in an
    /// operator which the target lacks.
    pub fn build(&mut self, op: Op, args: &[Value]) -> Option<Value> {
        if op != self.op && self.target().leaves.lacks_operator(op) {
            return None;
        }
        Some(self.build_typed(op, self.ty, args))
    }

    /// An instruction before the one being rewritten, or what the rules of `fold` simplify it to.
    pub fn build_typed(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        let inst = Builder::replacing(self.m, self.inst).inst(op, ty, args);
        if self.depth == MAX_DEPTH {
            self.state.hit_max_depth = true;
            return inst;
        }
        match Rewriter::simplify(self.m, self.state, inst, Family::Fold, self.depth + 1) {
            Some(simpler) => {
                self.m.remove(inst);
                simpler
            }
            None => inst,
        }
    }

    /// `x * y` for floats, where `y` may be one scalar for every lane.
    pub fn build_product(&mut self, x: Value, y: Value) -> Option<Value> {
        let op = if self.m.ty(y) == self.ty { Op::FMul } else { Op::Scale };
        self.build(op, &[x, y])
    }

    /// `value` itself if it has the instruction's type, and otherwise a bitcast of it. The operands
    /// of an integer op may differ from its result in signedness.
    pub fn cast_to_result(&mut self, value: Value) -> Option<Value> {
        if self.m.ty(value) == self.ty { Some(value) } else { self.build(Op::Bitcast, &[value]) }
    }

    /// The constant of the instruction's type that has `bits` in each lane, if that type has
    /// constants.
    pub fn splat(&mut self, bits: u64) -> Option<Value> {
        self.m.is_data(self.ty).then(|| self.m.splat(self.ty, bits))
    }

    /// The constant that `op` gives, if all of `args` are constants. It has the type of the first.
    pub fn evaluate(&mut self, op: Op, args: &[Value]) -> Option<Value> {
        let ty = self.m.ty(*args.first()?);
        constants::evaluate(self.m, op, ty, args)
    }
}
