//! Lists the missed optimizations of a module: the folds, hoists, shares and fusions that it still
//! offers.
//!
//! This is a check on the passes, so it shares none of their rules: it only looks, and its patterns
//! are written out again from what a finished shader should be like. Where a rule may decline, as
//! for a constant that could overflow, the pattern is narrower, so that a residual is a real miss.

mod folds;
mod fusions;
mod hoists;
mod inspector;
mod sharing;
mod value_numbers;

use super::locator::origin_of;
use crate::manager::Settings;
use crate::utils::own_bodies;
use inspector::Inspector;
use planish_ir::{Module, Op, Origin, Props, Value};
use std::fmt;
pub use value_numbers::value_numbers;

/// What kind of work was left undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Missed {
    /// Constant folding or an algebraic identity would simplify the instruction.
    Fold,
    /// A preshader could do some or all of its work.
    Hoist,
    /// It repeats work that another instruction does.
    Share,
    /// It could merge with its operands into one op that the target has.
    Fusion,
}

/// An instruction that a pass could still improve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Residual {
    /// The kind of improvement.
    pub missed: Missed,
    /// The instruction.
    pub inst: Value,
    /// The op of the instruction.
    pub op: Op,
    /// What was found, as words that follow the name of the op.
    pub description: &'static str,
    /// Its file, line and column, if the module has source lines.
    pub origin: Option<Origin>,
}

impl Residual {
    fn new(m: &Module, missed: Missed, inst: Value, description: &'static str) -> Self {
        Residual { missed, inst, op: m.op(inst), description, origin: origin_of(m, inst) }
    }
}

impl fmt::Display for Residual {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let missed = match self.missed {
            Missed::Fold => "fold",
            Missed::Hoist => "hoist",
            Missed::Share => "share",
            Missed::Fusion => "fusion",
        };
        write!(f, "missed {missed}: `{}` {}", self.op.name(), self.description)?;
        if let Some(origin) = &self.origin {
            write!(f, ", at {}:{}", origin.file, origin.line)?;
        }
        Ok(())
    }
}

/// What is left in the top block of each function: in a flattened module, that is everything. What
/// `settings` forbid is not listed: inexact rewrites without fast math, ops that the target lacks,
/// and hoists with no preshader.
pub fn residuals(m: &Module, settings: &Settings) -> Vec<Residual> {
    let mut found = Vec::new();
    for body in own_bodies(m, &settings.target) {
        let inspector = Inspector::new(m, settings, body);
        let insts: Vec<Value> =
            m.insts(body).filter(|&inst| inspector.float_mode.may_touch(m, inst)).collect();
        for &inst in &insts {
            if !m.op(inst).is(Props::PURE) {
                continue;
            }
            if let Some(description) = inspector.missed_fold(inst) {
                found.push(Residual::new(m, Missed::Fold, inst, description));
            } else if let Some(description) = inspector.missed_fusion(inst) {
                found.push(Residual::new(m, Missed::Fusion, inst, description));
            }
        }
        found.extend(inspector.missed_shares(&insts));
        let is_entry_point =
            m.as_function(m.owner(body)).is_some_and(|function| m.is_entry_point(function));
        if is_entry_point && settings.preshader.is_some() {
            found.extend(inspector.missed_hoists(&insts));
        }
    }
    found
}
