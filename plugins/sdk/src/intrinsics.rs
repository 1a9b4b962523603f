//! A plugin's own ops.

use crate::boundary::{c_string, call, evaluator, record};
use crate::{Module, Op, Props, Registry, Value, Values};
use planish_abi as abi;

/// The rows of the op table that plugins' ops have.
const ROWS: [Op; 6] = [
    Op::IntrinsicSafe,
    Op::IntrinsicPure,
    Op::IntrinsicRead,
    Op::IntrinsicWrite,
    Op::IntrinsicConvergent,
    Op::IntrinsicBarrier,
];

/// A scalar or a vector, as an evaluator sees it.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Number(abi::Number);

impl Number {
    /// The bits of each lane, at the low end.
    pub fn lanes(&self) -> &[u64] {
        &self.0.lanes[..self.0.count as usize]
    }

    /// The same, to set them.
    pub fn lanes_mut(&mut self) -> &mut [u64] {
        &mut self.0.lanes[..self.0.count as usize]
    }

    /// How many bits an integer or a float has.
    pub fn width(&self) -> u32 {
        self.0.width
    }

    /// Whether its lanes are floats.
    pub fn is_float(&self) -> bool {
        self.0.kind == abi::TYPE_FLOAT
    }

    /// Whether its lanes are signed integers.
    pub fn is_signed(&self) -> bool {
        self.0.kind == abi::TYPE_SINT
    }
}

/// Sets the lanes of the result from the operands, and says whether the op is defined for those.
pub type Evaluator = fn(operands: &[Number], result: &mut Number) -> bool;

/// An op of the plugin's own. It prints and parses under its name, and passes treat it by its
/// properties. A target must [lower](crate::Lowering) it or write it.
#[derive(Clone, Copy, Debug)]
pub struct Intrinsic {
    pub(crate) name: &'static str,
    signature: &'static str,
    summary: &'static str,
    props: Props,
    cost: u32,
    evaluator: Option<Evaluator>,
}

impl Intrinsic {
    /// An op that is taken to have an effect. Its name has a dot, as `acme.mul_high` does. Its signature
    /// has scalars and vectors as IR text spells them, as in `u32, vec2<f32> -> f32` or `u32 -> void`,
    /// and `T` stands for any one of them.
    pub const fn new(name: &'static str, signature: &'static str, summary: &'static str) -> Self {
        Intrinsic { name, signature, summary, props: Props::empty(), cost: 1, evaluator: None }
    }

    /// Adds properties: `PURE`, `SPECULATABLE`, `COMMUTATIVE`, `LANEWISE`, `CONVERGENT`, `READS` or `WRITES`.
    pub const fn with(self, props: Props) -> Self {
        Intrinsic { props: self.props.union(props), ..self }
    }

    /// Sets its rough time, where one addition is 1.
    pub const fn cost(self, cost: u32) -> Self {
        Intrinsic { cost, ..self }
    }

    /// Lets `fold` and `planish check` work it out. It must be pure.
    pub const fn evaluator(self, evaluator: Evaluator) -> Self {
        Intrinsic { evaluator: Some(evaluator), ..self }
    }

    /// What IR text calls it.
    pub const fn name(&self) -> &'static str {
        self.name
    }
}

impl Registry {
    /// Registers an op.
    pub fn intrinsic(&mut self, op: &Intrinsic) {
        let texts = [op.name, op.summary, op.signature].map(c_string);
        let [name, summary, signature] = texts.each_ref().map(|text| text.as_ptr());
        let (evaluate, user) = op.evaluator.map(evaluator).unwrap_or_default();
        let props = op.props.bits();
        let cost = op.cost;
        let op = record!(Intrinsic { name, summary, signature, evaluate, user, props, cost });
        call!(self, add_intrinsic(&op));
    }
}

impl Module {
    /// The operands of `inst`, if it has this op.
    pub fn as_intrinsic(&self, inst: Value, op: &Intrinsic) -> Option<Values> {
        let is_it = ROWS.contains(&self.op(inst)) && self.string(self.operand(inst, 0)) == op.name;
        is_it.then(|| self.operands(inst).into_iter().skip(1).collect())
    }

    /// The instructions that have this op, in program order.
    pub fn find_intrinsic(&self, op: &Intrinsic) -> Vec<Value> {
        let all = self.find(&ROWS).iter().copied();
        all.filter(|&inst| self.as_intrinsic(inst, op).is_some()).collect()
    }
}
