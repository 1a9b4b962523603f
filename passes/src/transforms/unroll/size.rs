//! Estimates how large a loop will be once it is unrolled and its counters are folded in, as LLVM's
//! `analyzeLoopUnrollCost` does.
//!
//! A value folds if it comes only from constants and from counters that fold. That is circular, so
//! the search is optimistic: it starts with every parameter whose first value is a constant, and
//! drops those whose next value does not fold, until none is dropped.

use crate::analysis::loops::LoopShape;
use planish_ir::{Flags, HashSet, Module, Op, Props, Value, Values};

/// The labels, branches and merge that a construct is taken to need in SPIR-V, beside its phis.
const CONSTRUCT_OVERHEAD: usize = 7;

/// A size in SPIR-V instructions.
pub struct UnrolledSize {
    /// What is left of each trip.
    per_trip: usize,
    /// What is the same in every trip, and so is left only once.
    invariant: usize,
}

impl UnrolledSize {
    /// An author who marks a loop `Unroll` expects the local arrays that it counts through to become
    /// values. For such a loop the estimate trusts that, and that the trips share their invariant work.
    pub fn estimate(m: &Module, shape: &LoopShape) -> Self {
        let (folded, mut remaining) = fold_counters(m, shape);
        let mut invariant = 0;
        if m.flags(shape.construct).contains(Flags::EXPAND) {
            remaining.retain(|&inst| !is_promoted_later(m, inst, &folded));
            let varying = varying_values(m, shape);
            let count = remaining.len();
            remaining.retain(|inst| varying.contains(inst));
            invariant = count - remaining.len();
        }
        let per_trip = remaining.iter().map(|&inst| written_size(m, inst)).sum();
        UnrolledSize { per_trip, invariant }
    }

    pub fn total(&self, trips: usize) -> usize {
        self.invariant + trips * self.per_trip
    }

    /// The most trips that fit in `size`.
    pub fn trips_within(&self, size: usize) -> usize {
        size.saturating_sub(self.invariant) / self.per_trip.max(1)
    }
}

/// The values of a loop that become constants in each copy.
struct Folded(HashSet<Value>);

impl Folded {
    /// Whether `value` is one of them, or is a constant already.
    fn contains(&self, m: &Module, value: Value) -> bool {
        (m.is_module_level(value) && m.op(value) != Op::Global) || self.0.contains(&value)
    }

    fn contains_all(&self, m: &Module, values: &[Value]) -> bool {
        values.iter().all(|&value| self.contains(m, value))
    }
}

/// The values of a loop that fold, and the instructions that remain.
fn fold_counters(m: &Module, shape: &LoopShape) -> (Folded, Vec<Value>) {
    let mut counters = Values::new();
    for variable in shape.induction_variables(m) {
        if m.is_constant(m.resolve(variable.initial)) {
            counters.push(variable.param);
        }
    }
    loop {
        let (folded, remaining) = fold_trip(m, shape, &counters);
        let count = counters.len();
        counters.retain(|param| {
            shape.induction_variable(m, *param).is_some_and(|it| folded.contains(m, it.next))
        });
        if counters.len() == count {
            return (folded, remaining);
        }
    }
}

/// The same, supposing that `counters` fold.
fn fold_trip(m: &Module, shape: &LoopShape, counters: &[Value]) -> (Folded, Vec<Value>) {
    let mut folded = Folded(counters.iter().copied().collect());
    let mut remaining = Vec::new();
    for block in [shape.body, shape.continuing] {
        m.walk(block, &mut |inst| {
            let op = m.op(inst);
            if Some(inst) == shape.only_continue {
                for (&param, &passed) in m.params(shape.continuing).iter().zip(m.args(inst)) {
                    if folded.contains(m, passed) {
                        folded.0.insert(param);
                    }
                }
            } else if op.is(Props::PURE) && folded.contains_all(m, m.args(inst)) {
                folded.0.insert(inst);
            } else {
                let is_decided = m.as_if(inst).is_some_and(|it| folded.contains(m, it.condition));
                if !is_decided && !op.is(Props::JUMP) {
                    remaining.push(inst);
                }
            }
        });
    }
    (folded, remaining)
}

/// Whether `inst` points to, loads or stores a part of a local variable, by indices that fold.
fn is_promoted_later(m: &Module, inst: Value, folded: &Folded) -> bool {
    let pointer = match m.op(inst) {
        Op::Load | Op::Store => m.pointer_operand(inst).unwrap_or(inst),
        _ => inst,
    };
    let Some(access) = m.as_access(pointer) else { return false };
    m.op(access.base) == Op::Var && folded.contains_all(m, access.indices)
}

/// The values of a loop that may differ from trip to trip, and the instructions with effects.
fn varying_values(m: &Module, shape: &LoopShape) -> HashSet<Value> {
    let mut varying = HashSet::<Value>::default();
    for block in [shape.body, shape.continuing] {
        varying.extend(m.params(block));
        m.walk(block, &mut |inst| {
            if m.op(inst).is(Props::CONSTRUCT) {
                varying.extend(m.results(inst));
                for inner in m.blocks(inst) {
                    varying.extend(m.params(inner));
                }
            }
            if !m.op(inst).is(Props::PURE) || m.args(inst).iter().any(|arg| varying.contains(arg)) {
                varying.insert(inst);
            }
        });
    }
    varying
}

fn written_size(m: &Module, inst: Value) -> usize {
    if m.op(inst).is(Props::CONSTRUCT) { CONSTRUCT_OVERHEAD + m.results(inst).len() } else { 1 }
}
