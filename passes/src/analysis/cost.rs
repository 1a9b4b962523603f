//! A model of what it costs to run a module.

use super::FloatMode;
use crate::trip_count::Paths;
use planish_ir::{Block, Function, HashMap, Module, Op, Target, Value};

/// How many trips a loop is taken to make where that cannot be worked out.
const USUAL_TRIPS: u32 = 8;
const MOST_TRIPS: u32 = 4096;

/// The sum of the [costs](Target::cost) in the entry points. Each arm of a branch counts, a loop
/// counts for each of its trips, and a call counts its callee.
pub fn estimated_cost(m: &Module, target: &Target) -> u64 {
    let mut model =
        Model { m, target, floats: FloatMode::of(m, true), functions: HashMap::default() };
    m.entry_points
        .iter()
        .map(|entry| model.block(m.body(entry.function)))
        .fold(0, u64::saturating_add)
}

struct Model<'m> {
    m: &'m Module,
    target: &'m Target,
    floats: FloatMode,
    functions: HashMap<Function, u64>,
}

impl Model<'_> {
    fn block(&mut self, block: Block) -> u64 {
        let m = self.m;
        m.insts(block)
            .map(|inst| self.inside(inst).saturating_add(self.target.cost(m.op(inst)).into()))
            .fold(0, u64::saturating_add)
    }

    fn inside(&mut self, inst: Value) -> u64 {
        let m = self.m;
        if m.op(inst) == Op::Call && !self.target.leaves.has_function(m, m.callee(inst)) {
            let cost = self
                .functions
                .get(&m.callee(inst))
                .copied()
                .unwrap_or_else(|| self.block(m.body(m.callee(inst))));
            return *self.functions.entry(m.callee(inst)).or_insert(cost);
        }
        let counted = || Paths::of(m, inst)?.trip_count(m, inst, MOST_TRIPS, self.floats);
        let trips = if m.op(inst) == Op::Loop {
            counted().map_or(USUAL_TRIPS, |count| count.trips.max(1))
        } else {
            1
        };
        m.blocks(inst)
            .into_iter()
            .map(|arm| self.block(arm))
            .fold(0, u64::saturating_add)
            .saturating_mul(trips.into())
    }
}
