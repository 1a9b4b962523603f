//! A model of what it costs to run a module.

use super::FloatMode;
use super::loops::LoopShape;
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
            .map(|inst| self.inside(inst).saturating_add(self.target.cost_of(m, inst).into()))
            .fold(0, u64::saturating_add)
    }

    /// The cost of what an instruction runs: its callee, or its blocks.
    fn inside(&mut self, inst: Value) -> u64 {
        let m = self.m;
        if let Some(call) = m.as_call(inst)
            && !self.target.leaves.has_function(m, call.callee)
        {
            return self.function(call.callee);
        }
        let once =
            m.blocks(inst).into_iter().map(|block| self.block(block)).fold(0, u64::saturating_add);
        if m.op(inst) == Op::Loop { once.saturating_mul(self.trips(inst).into()) } else { once }
    }

    fn function(&mut self, function: Function) -> u64 {
        if let Some(&cost) = self.functions.get(&function) {
            return cost;
        }
        let cost = self.block(self.m.body(function));
        self.functions.insert(function, cost);
        cost
    }

    fn trips(&self, construct: Value) -> u32 {
        let shape = LoopShape::of(self.m, construct);
        let count = shape.and_then(|shape| shape.trip_count(self.m, MOST_TRIPS, self.floats));
        count.map_or(USUAL_TRIPS, |count| count.trips.max(1))
    }
}
