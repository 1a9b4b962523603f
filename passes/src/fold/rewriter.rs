//! What a rule looks at the module through, and builds with.

use super::{RULES, constants};
use crate::analysis::FloatMode;
use planish_ir::{Builder, Flags, Module, Op, Props, Scalar, Type, Value};

/// How many times over a rule's own output is folded. The next run of the pass does the rest.
const DEEPEST: u8 = 12;

pub(super) struct Rewriter<'m> {
    pub m: &'m mut Module,
    /// The instruction that is being rewritten.
    pub inst: Value,
    pub op: Op,
    pub ty: Type,
    floats: FloatMode,
    /// Whether the running rule may change values.
    is_fast: bool,
    depth: u8,
}

impl<'m> Rewriter<'m> {
    /// What can stand for `inst`, whose operands are up to date.
    #[inline]
    pub fn simplify(m: &'m mut Module, inst: Value, floats: FloatMode, depth: u8) -> Option<Value> {
        let (op, flags) = (m.op(inst), m.flags(inst));
        if !op.is(Props::PURE) || flags.contains(Flags::DECORATED) {
            return None;
        }
        if op.is(Props::COMMUTATIVE)
            && m.is_constant(m.arg(inst, 0))
            && !m.is_constant(m.arg(inst, 1))
        {
            m.args_mut(inst).swap(0, 1);
        }
        if floats == FloatMode::Untouched && computes_with_floats(m, inst) {
            return None;
        }
        let is_free = floats == FloatMode::Fast && !flags.contains(Flags::EXACT);
        if m.args(inst).iter().all(|&arg| m.is_constant(arg))
            && (is_free || !op.is(Props::APPROXIMATE))
            && let Some(constant) = constants::evaluate(m, op, m.ty(inst), &m.copy_args(inst))
        {
            return Some(constant);
        }
        let rules = Some(&RULES[op.index()]).filter(|rules| !rules.is_empty())?;
        let args = m.copy_args(inst);
        let mut cx = Rewriter { ty: m.ty(inst), m, inst, op, floats, is_fast: false, depth };
        rules.iter().filter(|rule| is_free || !rule.changes_values).find_map(|rule| {
            cx.is_fast = rule.changes_values;
            (rule.rewrite)(&mut cx, &args)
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
    #[inline]
    pub fn made_by<const N: usize>(&self, op: Op, value: Value) -> Option<[Value; N]> {
        (self.source(value)? == op).then(|| self.m.args(value).first_chunk().copied())?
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
        let simpler = (self.depth < DEEPEST)
            .then(|| Rewriter::simplify(self.m, inst, self.floats, self.depth + 1));
        simpler.flatten().inspect(|_| self.m.remove(inst)).unwrap_or(inst)
    }

    /// The constant that `op` gives for constants. It has the type of the first.
    pub fn evaluate(&mut self, op: Op, args: &[Value]) -> Option<Value> {
        constants::evaluate(self.m, op, self.m.ty(args[0]), args)
    }
}

fn computes_with_floats(m: &Module, inst: Value) -> bool {
    let is_float =
        |&value: &Value| m.shape(m.ty(value)).is_some_and(|shape| shape.scalar.is_float());
    let only_moves =
        [Op::Copy, Op::Construct, Op::Extract, Op::Insert, Op::Shuffle, Op::Select, Op::Bitcast];
    !only_moves.contains(&m.op(inst)) && m.args(inst).iter().chain([&inst]).any(is_float)
}
