//! How freely a module's floats may be rewritten.

use planish_ir::Module;
use planish_ir::spirv::{Decoration, ExecutionMode};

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
        // What feeds an invariant output is not traced: the whole module is kept exact.
        let is_invariant = || m.all_decorations().any(|(_, d)| d.kind == Decoration::Invariant);
        let strict = [
            DenormPreserve,
            SignedZeroInfNanPreserve,
            RoundingModeRTE,
            ContractionOff,
            FPFastMathDefault,
        ];
        if has(&[RoundingModeRTZ, DenormFlushToZero]) {
            FloatMode::Untouched
        } else if !fast_math || has(&strict) || is_invariant() {
            FloatMode::Exact
        } else {
            FloatMode::Fast
        }
    }
}
