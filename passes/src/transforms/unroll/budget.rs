//! How much the loops of a module may grow, over all runs of `unroll` in one pipeline.
//!
//! A marked loop that stays keeps its hint, and the driver unrolls it. So a module need not hold the copies,
//! and the budget is for what gains from being seen: small loops whose counters fold away.

use crate::analysis::loops::LoopShape;
use planish_ir::{Module, Props};

/// What may be added, in SPIR-V instructions: a share of the module, or a fixed amount if that is more.
struct Allowance {
    percent: usize,
    least: usize,
}

/// For all loops together.
const ANY: Allowance = Allowance { percent: 40, least: 1024 };

/// For those that branch inside. Each copy keeps its branches, so less of it folds.
const BRANCHING: Allowance = Allowance { percent: 30, least: 36 };

#[derive(Clone, Copy, Default)]
pub struct GrowthBudget {
    /// The operations of the module when a loop first asked to grow.
    module_size: Option<usize>,
    spent: usize,
}

impl GrowthBudget {
    /// By how many instructions this loop may grow.
    pub fn room_for(&mut self, m: &Module, shape: &LoopShape) -> usize {
        let module_size = *self.module_size.get_or_insert_with(|| m.operation_count());
        let insts = m.insts(shape.body).chain(m.insts(shape.continuing));
        // One construct is the test that ends the loop.
        let branches = insts.filter(|&inst| m.op(inst).is(Props::CONSTRUCT)).count() > 1;
        let Allowance { percent, least } = if branches { BRANCHING } else { ANY };
        (module_size * percent / 100).max(least).saturating_sub(self.spent)
    }

    pub fn spend(&mut self, instructions: usize) {
        self.spent += instructions;
    }
}
