//! Lists the folds, hoists, shares and fusions that a module still offers.
//!
//! This is a check on the passes, so it shares none of their rules: it only looks, and its patterns
//! are written out again from what a finished shader should be like.

mod folds;
mod fusions;
mod sharing;

use crate::analysis::FloatMode;
use crate::manager::Settings;
use crate::utils::own_bodies;
use planish_ir::{Error, Flags, Module, Op, Origin, Props, Table, Value};
pub use sharing::value_numbers;
use std::fmt;

/// What kind of work was left undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Missed {
    Fold,
    Hoist,
    Share,
    Fusion,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Residual {
    pub missed: Missed,
    pub inst: Value,
    pub op: Op,
    pub description: &'static str,
    pub origin: Option<Origin>,
}

impl fmt::Display for Residual {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let missed = format!("{:?}", self.missed).to_lowercase();
        write!(f, "missed {missed}: `{}` {}", self.op.name(), self.description)?;
        self.origin
            .as_ref()
            .map_or(Ok(()), |origin| write!(f, ", at {}:{}", origin.file, origin.line))
    }
}

/// What is left in the top block of each function: in a flattened module, that is everything. What
/// `settings` forbid is not listed: inexact rewrites without fast math, ops that the target lacks,
/// and hoists with no preshader.
pub fn residuals(m: &Module, settings: &Settings) -> Vec<Residual> {
    let mut found = Vec::new();
    for body in own_bodies(m, &settings.target) {
        let mut look = Look {
            m,
            settings,
            floats: FloatMode::of(m, settings.fast_math),
            uses: m.table(),
            user: m.table(),
        };
        m.walk(body, &mut |inst| {
            m.args(inst).iter().for_each(|&arg| {
                (look.uses[arg], look.user[arg]) = (look.uses[arg] + 1, Some(inst))
            })
        });
        let insts: Vec<Value> =
            m.insts(body).filter(|&inst| look.floats.may_touch(m, inst)).collect();
        let local = insts.iter().filter(|&&inst| m.op(inst).is(Props::PURE)).filter_map(|&inst| {
            let fold = look.fold(inst).map(|description| (Missed::Fold, inst, description));
            fold.or_else(|| {
                look.fusion(inst).map(|description| (Missed::Fusion, inst, description))
            })
        });
        let is_entry_point =
            m.as_function(m.owner(body)).is_some_and(|function| m.is_entry_point(function));
        let hoists = if is_entry_point && settings.preshader.is_some() {
            look.hoists(&insts)
        } else {
            Vec::new()
        };
        found.extend(local.chain(look.shares(&insts)).chain(hoists).map(
            |(missed, inst, description)| {
                let origin = m.blame(inst, Error::input("")).origin().cloned();
                Residual { missed, inst, op: m.op(inst), description, origin }
            },
        ));
    }
    found
}

/// A test of an instruction, and what to say of one that it finds.
type Check<L> = (fn(&L, Value) -> bool, &'static str);

type Finding = (Missed, Value, &'static str);

struct Look<'l> {
    m: &'l Module,
    settings: &'l Settings,
    floats: FloatMode,
    uses: Table<Value, u32>,
    user: Table<Value, Option<Value>>,
}

impl<'l> Look<'l> {
    /// Whether a rewrite may change how `inst` rounds. Integers do not round.
    fn is_loose(&self, inst: Value) -> bool {
        self.floats.is_free(self.m, inst)
            || self.m.shape(self.m.ty(inst)).is_some_and(|shape| shape.scalar.is_int())
    }

    /// The operands of `value`, if it is an `op` with no mark that protects it.
    fn parts(&self, op: Op, value: Value) -> Option<&'l [Value]> {
        let is_protected = self.m.flags(value).intersects(Flags::DECORATED | Flags::NON_UNIFORM);
        (self.m.op(value) == op && !is_protected).then(|| self.m.args(value))
    }

    /// The same, where only `user` needs it and the two are marked alike.
    fn private_parts(&self, op: Op, value: Value, user: Value) -> Option<&'l [Value]> {
        self.parts(op, value)
            .filter(|_| self.uses[value] == 1 && self.m.flags(value) == self.m.flags(user))
    }

    /// The lanes of a constant, as numbers.
    fn numbers(&self, value: Value) -> Option<Vec<f64>> {
        let (shape, lanes) = self.m.lanes(value)?;
        Some(lanes[..shape.lanes()].iter().map(|&bits| shape.scalar.value_of(bits)).collect())
    }

    fn is_all(&self, value: Value, number: f64) -> bool {
        self.numbers(value)
            .is_some_and(|lanes| lanes.iter().all(|lane| lane.to_bits() == number.to_bits()))
    }

    /// Whether a constant is far from overflowing or vanishing, in any sum or product with its like.
    fn is_moderate(&self, value: Value) -> bool {
        self.numbers(value)
            .is_some_and(|lanes| lanes.iter().all(|lane| (0.1..10.0).contains(&lane.abs())))
    }

    /// The vector that a scalar is a lane of, and which.
    fn lane(&self, scalar: Value) -> Option<(Value, Value)> {
        let parts = self.parts(Op::Extract, scalar)?;
        self.m.vector_len(self.m.ty(parts[0])).map(|_| (parts[0], parts[1]))
    }

    /// The terms of the whole sum or product that ends at `inst`, each with whether it is added.
    fn terms(&self, inst: Value) -> Option<Vec<(Value, bool)>> {
        let kinds: [&[Op]; 4] =
            [&[Op::FAdd, Op::FSub], &[Op::IAdd, Op::ISub], &[Op::FMul], &[Op::IMul]];
        let (m, ops) = (self.m, kinds.into_iter().find(|ops| ops.contains(&self.m.op(inst)))?);
        let is_alike = |other: Value| {
            ops.contains(&m.op(other))
                && (m.ty(other), m.flags(other)) == (m.ty(inst), m.flags(inst))
        };
        if self.uses[inst] == 1 && self.user[inst].is_some_and(is_alike) {
            return None;
        }
        let (mut terms, mut pending) = (Vec::new(), vec![(inst, true)]);
        while let Some((value, is_added)) = pending.pop() {
            match value == inst || (self.uses[value] == 1 && is_alike(value)) {
                true => pending.extend([
                    (m.arg(value, 0), is_added),
                    (m.arg(value, 1), is_added == (m.op(value) == ops[0])),
                ]),
                false => terms.push((value, is_added)),
            }
        }
        Some(terms)
    }
}
