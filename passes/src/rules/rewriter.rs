//! What a rule looks at the module through, and builds with.

use super::Family;
use super::index::{Candidates, Index, Makers};
use super::use_tracker::UseTracker;
use crate::analysis::{FloatMode, poison};
use crate::manager::{Rule, Settings};
use crate::utils::constants;
use planish_ir::{Builder, Flags, Module, Op, Props, Scalar, Target, Type, Value};

/// How many times over a rule's own output is folded. The next run of the pass does the rest.
const DEEPEST: u8 = 12;

/// What lasts for one run of a pass.
pub(super) struct Sweep<'s> {
    pub settings: &'s Settings,
    pub floats: FloatMode,
    /// Whether the shader's choice between fused and separate steps, and its divisions, must stay.
    pub keeps_rounding: bool,
    /// Whether anything in the module may give poison, once a rule has asked.
    pub has_poison: Option<bool>,
    /// `fold` does without.
    pub uses: Option<UseTracker<'s>>,
    /// How often each of [`Rule::all`] has applied.
    pub fired: &'s mut [(&'static Rule, u32)],
    pub index: &'static Index,
    /// Whether something that a rule built was too deep to be folded.
    pub was_cut_short: bool,
}

pub struct Rewriter<'m, 's> {
    pub m: &'m mut Module,
    sweep: &'m mut Sweep<'s>,
    /// The instruction that is being rewritten.
    pub inst: Value,
    pub op: Op,
    pub ty: Type,
    /// Whether the running rule may change values.
    is_fast: bool,
    depth: u8,
}

impl<'m, 's> Rewriter<'m, 's> {
    /// What can stand for `inst`, whose operands are up to date.
    #[inline(always)]
    pub fn simplify(
        m: &'m mut Module,
        sweep: &'m mut Sweep<'s>,
        inst: Value,
        family: Family,
        depth: u8,
    ) -> Option<Value> {
        let op = m.op(inst);
        if !op.is(Props::PURE) {
            return None;
        }
        let (makers, is_constant) = Makers::of_operands(m, m.args(inst));
        let candidates = sweep.index.get(family, op);
        let may_swap = op.is(Props::COMMUTATIVE) && m.is_constant(m.arg(inst, 0));
        if !(is_constant || may_swap || candidates.makers.meets(makers))
            || !sweep.floats.may_touch(m, inst)
        {
            return None;
        }
        if may_swap && !m.is_constant(m.arg(inst, 1)) {
            m.args_mut(inst).swap(0, 1);
        }
        let mut cx = Rewriter { ty: m.ty(inst), m, sweep, inst, op, is_fast: false, depth };
        cx.try_rules(is_constant && family == Family::Fold, candidates, makers)
    }

    fn try_rules(&mut self, evaluates: bool, all: &Candidates, makers: Makers) -> Option<Value> {
        let (args, floats) = (self.m.copy_args(self.inst), self.sweep.floats);
        let args = &args[..];
        if evaluates
            && floats.may_work_out(self.m, self.inst)
            && let Some(constant) = constants::evaluate(self.m, self.op, self.ty, args)
        {
            return Some(constant);
        }
        let (is_free, disabled) =
            (floats.is_free(self.m, self.inst), &self.settings().disabled_rules);
        for &(number, rule) in &all.rules {
            if rule.makers.meets(makers)
                && (is_free || !rule.rule.needs_fast_math)
                && !disabled.iter().any(|&off| std::ptr::eq(off, &rule.rule))
            {
                self.is_fast = rule.rule.needs_fast_math;
                if let Some(simpler) = (rule.rewrite)(self, args) {
                    self.sweep.fired[number].1 += 1;
                    return Some(simpler);
                }
            }
        }
        None
    }

    pub fn settings(&self) -> &'s Settings {
        self.sweep.settings
    }

    pub fn target(&self) -> &'s Target {
        &self.sweep.settings.target
    }

    pub fn keeps_rounding(&self) -> bool {
        self.sweep.keeps_rounding
    }

    pub fn may_be_poison(&mut self, value: Value) -> bool {
        poison::may_be_poison(self.m, value)
            && *self.sweep.has_poison.get_or_insert_with(|| poison::has_poison(self.m))
    }

    pub fn uses(&self) -> Option<&UseTracker<'s>> {
        self.sweep.uses.as_ref()
    }

    /// The first operands of `value`, if `op` made it and it goes once the instruction does.
    pub fn absorbed<const N: usize>(&self, op: Op, value: Value) -> Option<[Value; N]> {
        self.defined_by(op, value)
            .filter(|_| self.uses().is_some_and(|uses| uses.can_absorb(self.m, self.inst, value)))
    }

    /// The vector that a scalar was read from, and its lane.
    pub fn lane_of(&self, scalar: Value) -> Option<(Value, u32)> {
        // Reading a lane rounds nothing, so its precision marks do not matter.
        let is_read = self.m.op(scalar) == Op::Extract
            && !self.m.flags(scalar).intersects(Flags::DECORATED | Flags::NON_UNIFORM);
        let &[vector, index] = self.m.args(scalar).first_chunk().filter(|_| is_read)?;
        self.m.vector_len(self.m.ty(vector)).map(|_| (vector, self.m.word(index)))
    }

    /// The one scalar that a vector was constructed of.
    pub fn splatted(&self, vector: Value) -> Option<Value> {
        let [first] = self.defined_by(Op::Construct, vector)?;
        (self.m.ty(first) == self.m.lane_type(self.m.ty(vector))
            && self.m.args(vector).iter().all(|&lane| lane == first))
        .then_some(first)
    }

    /// `x * y` for floats, where `y` may be one scalar for every lane.
    pub fn times(&mut self, x: Value, y: Value) -> Option<Value> {
        self.build(if self.m.ty(y) == self.ty { Op::FMul } else { Op::Scale }, &[x, y])
    }

    /// Whether each lane of a constant is a number of ordinary size, or zero where that is allowed.
    /// For a relaxed instruction, ordinary is what medium precision must hold.
    pub fn is_normal(&self, constant: Value, or_zero: bool) -> bool {
        self.m.lanes(constant).is_some_and(|(shape, lanes)| {
            let ordinary = match shape.scalar.width {
                _ if self.m.flags(self.inst).contains(Flags::RELAXED) => {
                    2f64.powi(-14)..=2f64.powi(14)
                }
                16 => 2f64.powi(-14)..=f64::MAX,
                32 => f32::MIN_POSITIVE.into()..=f64::MAX,
                _ => f64::MIN_POSITIVE..=f64::MAX,
            };
            let mut values =
                lanes[..shape.lanes()].iter().map(|&lane| shape.scalar.decode(lane).abs());
            values.all(|value| ordinary.contains(&value) || (or_zero && value == 0.0))
        })
    }

    /// The op that made `value`, if a rule may look through it.
    #[inline]
    pub fn source(&self, value: Value) -> Option<Op> {
        let (flags, own) = (self.m.flags(value), self.m.flags(self.inst));
        let is_sealed = flags.intersects(Flags::DECORATED | Flags::NON_UNIFORM)
            || (self.is_fast
                && (flags.contains(Flags::EXACT) || (flags ^ own).contains(Flags::RELAXED)));
        (!is_sealed).then(|| self.m.op(value))
    }

    /// The first operands of `value`, if `op` made it.
    #[inline(always)]
    pub fn defined_by<const N: usize>(&self, op: Op, value: Value) -> Option<[Value; N]> {
        if self.m.op(value) != op {
            return None;
        }
        self.source(value).and(self.m.args(value).first_chunk().copied())
    }

    /// The type of the lanes of a number.
    #[inline]
    pub fn scalar(&self, value: Value) -> Option<Scalar> {
        Some(self.m.shape(self.m.ty(value))?.scalar)
    }

    /// The float that each lane of a constant has.
    #[inline]
    pub fn float(&self, value: Value) -> Option<f64> {
        let bits = self.m.splat_bits(value)?;
        Some(self.scalar(value)?.decode(bits))
    }

    /// The integer that each lane of a constant has, as a signed number. `true` is -1.
    #[inline]
    pub fn int(&self, value: Value) -> Option<i64> {
        let bits = self.m.splat_bits(value)?;
        Some(self.scalar(value)?.signed(bits))
    }

    /// The constant of the instruction's type that has `bits` in each lane.
    pub fn splat(&mut self, bits: u64) -> Option<Value> {
        self.m.is_data(self.ty).then(|| self.m.splat(self.ty, bits))
    }

    /// `value` with the instruction's type, from which it may differ in signedness.
    pub fn same(&mut self, value: Value) -> Option<Value> {
        if self.m.ty(value) == self.ty { Some(value) } else { self.build(Op::Bitcast, &[value]) }
    }

    /// An instruction of the same type as the one being rewritten.
    pub fn build(&mut self, op: Op, args: &[Value]) -> Option<Value> {
        Some(self.build_typed(op, self.ty, args))
    }

    pub fn build_typed(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        let inst = Builder::replacing(self.m, self.inst).inst(op, ty, args);
        self.sweep.was_cut_short |= self.depth == DEEPEST;
        let simpler = (self.depth < DEEPEST)
            .then(|| Rewriter::simplify(self.m, self.sweep, inst, Family::Fold, self.depth + 1));
        simpler.flatten().inspect(|_| self.m.remove(inst)).unwrap_or(inst)
    }

    /// The constant that `op` gives for constants. It has the type of the first.
    pub fn evaluate(&mut self, op: Op, args: &[Value]) -> Option<Value> {
        constants::evaluate(self.m, op, self.m.ty(args[0]), args)
    }
}
