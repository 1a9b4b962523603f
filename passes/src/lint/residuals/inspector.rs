//! The questions that the patterns of residuals ask about a function.

use crate::analysis::FloatMode;
use crate::manager::Settings;
use planish_ir::{Block, Flags, Module, Op, Table, Value};

/// One function, with the uses of its values.
pub(super) struct Inspector<'m> {
    pub m: &'m Module,
    pub settings: &'m Settings,
    pub float_mode: FloatMode,
    pub use_counts: Table<Value, u32>,
    last_user: Table<Value, Option<Value>>,
}

/// A term of a sum, or a factor of a product, which counts as added.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub value: Value,
    pub is_added: bool,
}

/// One lane of a vector.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct VectorLane {
    pub vector: Value,
    index: u32,
}

impl<'m> Inspector<'m> {
    pub fn new(m: &'m Module, settings: &'m Settings, body: Block) -> Self {
        let mut use_counts: Table<Value, u32> = m.table();
        let mut last_user: Table<Value, Option<Value>> = m.table();
        m.walk(body, &mut |inst| {
            for &arg in m.args(inst) {
                use_counts[arg] += 1;
                last_user[arg] = Some(inst);
            }
        });
        let float_mode = FloatMode::of(m, settings.fast_math);
        Inspector { m, settings, float_mode, use_counts, last_user }
    }

    /// Whether a rewrite may treat `inst` as arithmetic without rounding: it is an integer op, or it
    /// has fast math.
    pub fn allows_algebra(&self, inst: Value) -> bool {
        self.float_mode.is_free(self.m, inst)
            || self.m.shape(self.m.ty(inst)).is_some_and(|shape| shape.scalar.is_int())
    }

    /// Whether `value` is an `op` with no mark that protects it.
    pub fn is_plain(&self, op: Op, value: Value) -> bool {
        self.m.op(value) == op
            && !self.m.flags(value).intersects(Flags::DECORATED | Flags::NON_UNIFORM)
    }

    /// The `N` operands of `value`, if it is a [plain](Self::is_plain) `op`.
    pub fn defined_by<const N: usize>(&self, op: Op, value: Value) -> Option<[Value; N]> {
        if !self.is_plain(op, value) {
            return None;
        }
        self.m.args(value).try_into().ok()
    }

    /// The two operands of `value`, if it is a [plain](Self::is_plain) `op` that only `user` uses,
    /// and the two have the same marks.
    pub fn one_use(&self, op: Op, value: Value, user: Value) -> Option<[Value; 2]> {
        if self.use_counts[value] != 1 || self.m.flags(value) != self.m.flags(user) {
            return None;
        }
        self.defined_by(op, value)
    }

    /// The operands of a vector that is constructed from one scalar for each lane.
    pub fn scalars_of(&self, vector: Value) -> Option<&'m [Value]> {
        let pieces = self.m.args(vector);
        let has_one_for_each_lane = self.m.vector_len(self.m.ty(vector)) == Some(pieces.len());
        (self.is_plain(Op::Construct, vector) && has_one_for_each_lane).then_some(pieces)
    }

    /// The lane that a scalar was extracted from.
    pub fn extracted_lane(&self, scalar: Value) -> Option<VectorLane> {
        let [vector, index] = self.defined_by(Op::Extract, scalar)?;
        let is_vector = self.m.vector_len(self.m.ty(vector)).is_some();
        is_vector.then(|| VectorLane { vector, index: self.m.word(index) })
    }

    /// The lanes of a constant, as numbers.
    pub fn numbers(&self, value: Value) -> Option<Vec<f64>> {
        let (shape, lanes) = self.m.lanes(value)?;
        Some(lanes[..shape.lanes()].iter().map(|&bits| shape.scalar.value_of(bits)).collect())
    }

    /// Whether `value` is a constant that has `number` in every lane. The sign of a zero counts.
    pub fn is_all(&self, value: Value, number: f64) -> bool {
        self.numbers(value)
            .is_some_and(|lanes| lanes.iter().all(|lane| lane.to_bits() == number.to_bits()))
    }

    /// Whether a constant is far from overflowing or vanishing, in any sum or product with its like.
    pub fn is_moderate(&self, value: Value) -> bool {
        self.numbers(value)
            .is_some_and(|lanes| lanes.iter().all(|lane| (0.1..10.0).contains(&lane.abs())))
    }

    /// The terms of the whole sum or product that `root` ends, if it ends one.
    pub fn terms(&self, root: Value) -> Option<Vec<Term>> {
        let m = self.m;
        let link_ops: &[Op] = match m.op(root) {
            Op::FAdd | Op::FSub => &[Op::FAdd, Op::FSub],
            Op::IAdd | Op::ISub => &[Op::IAdd, Op::ISub],
            Op::FMul => &[Op::FMul],
            Op::IMul => &[Op::IMul],
            _ => return None,
        };
        let is_like_root = |other: Value| {
            link_ops.contains(&m.op(other))
                && m.ty(other) == m.ty(root)
                && m.flags(other) == m.flags(root)
        };
        if self.use_counts[root] == 1 && self.last_user[root].is_some_and(is_like_root) {
            return None;
        }
        let mut terms = Vec::new();
        let mut stack = vec![Term { value: root, is_added: true }];
        while let Some(term @ Term { value, is_added }) = stack.pop() {
            let is_link = value == root || (self.use_counts[value] == 1 && is_like_root(value));
            if is_link && let &[left, right] = m.args(value) {
                let is_difference = matches!(m.op(value), Op::FSub | Op::ISub);
                stack.push(Term { value: left, is_added });
                stack.push(Term { value: right, is_added: is_added != is_difference });
            } else {
                terms.push(term);
            }
        }
        Some(terms)
    }
}
