//! Decides how much must be checked once a plugin has edited a module.
//!
//! The verifier and the check of conformance each cost more than a small pass does. So the commonest
//! edits are proved right on the spot: those that add, change or replace a plain instruction, with
//! values that are in scope there.

use super::scopes::Scopes;
use super::{Session, Task};
use planish_ir::conformance::Baseline;
use planish_ir::{Op, Props, Result, Value, Values};

/// What an edit may break.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Risk {
    None,
    /// The module still passes the verifier, and may break another rule of SPIR-V or Vulkan.
    Conformance,
    Unproved,
}

#[derive(Default)]
pub struct Proofs {
    /// Whether the verifier must run.
    is_unproved: bool,
    /// What the module broke before the first edit that could break anything.
    baseline: Option<Baseline>,
    /// The last instruction that others were put before, and the latest of those.
    anchor: Option<Value>,
    made: Values,
    /// They hold while every edit is proved.
    scopes: Option<Scopes>,
}

impl Proofs {
    pub fn mark_unproved(&mut self) {
        self.is_unproved = true;
    }

    /// Takes in an instruction that has been put before `anchor`.
    #[inline]
    pub fn add(&mut self, inst: Value, anchor: Value) {
        if self.anchor.replace(anchor) != Some(anchor) || self.made.len() == 64 {
            self.made.clear();
        }
        self.made.push(inst);
        if let Some(scopes) = &mut self.scopes {
            scopes.add(inst, anchor);
        }
    }
}

/// Whether an op's signature is all that the verifier asks of it.
pub fn is_plain(op: Op) -> bool {
    !op.is(Props::CONSTRUCT | Props::TERMINATOR) && !matches!(op, Op::Call | Op::Opaque)
}

impl Session<'_> {
    /// Every edit calls this before it changes anything.
    #[inline]
    pub(super) fn begin_edit(&mut self, risk: Risk) -> Result<()> {
        if risk != Risk::None {
            self.take_baseline();
            self.proofs.is_unproved |= risk == Risk::Unproved;
        }
        self.done.changed = true;
        if self.analyses.is_some() {
            self.analyses = None;
        }
        self.check_size()
    }

    fn take_baseline(&mut self) {
        if self.proofs.baseline.is_none() && matches!(self.task, Task::Pass { .. } | Task::Lower) {
            self.m.resolve_aliases();
            self.proofs.baseline = Some(Baseline::of(&self.m));
        }
    }

    /// The risk in placing `inst`, which fits its signature, at `anchor`.
    #[inline]
    pub(super) fn risk_of(&mut self, inst: Value, anchor: Value) -> Risk {
        let is_seen = is_plain(self.m.op(inst))
            && self.is_instruction(anchor)
            && (0..self.m.args(inst).len()).all(|index| self.sees(anchor, self.m.arg(inst, index)));
        if !is_seen {
            Risk::Unproved
        } else if self.m.is_conforming_arithmetic(inst) {
            Risk::None
        } else {
            Risk::Conformance
        }
    }

    pub(super) fn require_valid(&mut self) -> Result<()> {
        self.m.resolve_aliases();
        if !self.proofs.is_unproved {
            return Ok(());
        }
        self.proofs.is_unproved = false;
        self.proofs.scopes = None;
        self.proofs.anchor = None;
        planish_ir::verify(&self.m)
    }

    /// The check at the end of a pass or of a lowering.
    pub(super) fn require_conforming(&mut self) -> Result<()> {
        self.require_valid()?;
        let Some(baseline) = self.proofs.baseline.take() else { return Ok(()) };
        self.m.mark_features_stale();
        self.m.declare_features();
        let formats = self.target.writer.as_ref().map(|writer| writer.formats());
        if formats.is_some_and(|formats| formats.iter().all(|format| format != "spv")) {
            return baseline.check_outside_vulkan(&mut self.m);
        }
        baseline.check(&self.m)?;
        match self.task {
            Task::Pass { output_version, .. } => {
                let version = self.m.header.version.max(output_version);
                self.m.require_version(version.max(baseline.needed_version().unwrap_or(version)))
            }
            _ => Ok(()),
        }
    }

    /// Whether `value` is surely in scope just before `inst`.
    #[inline]
    pub(super) fn sees(&mut self, inst: Value, value: Value) -> bool {
        let Proofs { is_unproved, anchor, made, scopes, .. } = &mut self.proofs;
        let m = &self.m;
        let operands = |user| m.args(user).iter().map(|&arg| m.resolve(arg));
        let is_near = || {
            operands(inst).any(|arg| {
                arg == value
                    || (m.is_placed(arg)
                        && m.op(arg) != Op::Block
                        && operands(arg).any(|inner| inner == value))
            })
        };
        match m.op(value) {
            Op::Block | Op::Function => false,
            _ if *is_unproved => false,
            _ if m.is_constant(value) || m.op(value) == Op::Literal => true,
            _ if (*anchor == Some(inst) && made.contains(&value)) || is_near() => true,
            _ => scopes.get_or_insert_with(|| Scopes::of(m)).sees(m, inst, value),
        }
    }
}
