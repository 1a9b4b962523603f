//! How freely a module's floats may be rewritten.

use planish_ir::spirv::{Decoration, ExecutionMode};
use planish_ir::{Flags, Module, Op, Props, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FloatMode {
    /// The module rounds or flushes in a way that the evaluator does not, so no float arithmetic
    /// is touched.
    Untouched,
    /// Every result keeps its bits.
    Exact,
    Fast,
}

impl FloatMode {
    pub fn of(m: &Module, fast_math: bool) -> Self {
        use ExecutionMode::*;
        let has = |wanted: &[ExecutionMode]| {
            m.header
                .modes
                .iter()
                .any(|mode| mode.mode.known().is_some_and(|mode| wanted.contains(&mode)))
        };
        let strict = [
            DenormPreserve,
            SignedZeroInfNanPreserve,
            RoundingModeRTE,
            ContractionOff,
            FPFastMathDefault,
        ];
        if has(&[RoundingModeRTZ, DenormFlushToZero]) {
            FloatMode::Untouched
        } else if !fast_math || has(&strict) || has_invariant(m) {
            FloatMode::Exact
        } else {
            FloatMode::Fast
        }
    }

    /// Whether a rewrite may change the value of `inst`.
    #[inline]
    pub fn is_free(self, m: &Module, inst: Value) -> bool {
        self == FloatMode::Fast && !m.flags(inst).contains(Flags::EXACT)
    }

    /// Whether any rewrite may touch `inst`.
    #[inline]
    pub fn may_touch(self, m: &Module, inst: Value) -> bool {
        !m.flags(inst).contains(Flags::DECORATED)
            && (self != FloatMode::Untouched || !computes_with_floats(m, inst))
    }

    /// Whether the evaluator's result may stand for `inst`.
    #[inline]
    pub fn may_work_out(self, m: &Module, inst: Value) -> bool {
        self.may_touch(m, inst) && (self.is_free(m, inst) || !m.op(inst).is(Props::APPROXIMATE))
    }
}

/// Whether an output is `Invariant`. What feeds it is not traced: the whole module is kept exact.
pub(crate) fn has_invariant(m: &Module) -> bool {
    m.all_decorations().any(|(_, decoration)| decoration.kind == Decoration::Invariant)
}

fn computes_with_floats(m: &Module, inst: Value) -> bool {
    let is_float =
        |&value: &Value| m.shape(m.ty(value)).is_some_and(|shape| shape.scalar.is_float());
    let only_moves =
        [Op::Copy, Op::Construct, Op::Extract, Op::Insert, Op::Shuffle, Op::Select, Op::Bitcast];
    !only_moves.contains(&m.op(inst)) && m.args(inst).iter().chain([&inst]).any(is_float)
}
