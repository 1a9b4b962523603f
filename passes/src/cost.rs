//! A model of what it costs to run a module.
//!
//! A loop whose counter is still in memory, or whose limit is an argument, makes as many trips as it will
//! once that can be seen. So trips are counted on a simplified copy, and no pass seems to make a loop longer.

use crate::analysis::FloatMode;
use crate::analysis::loops::{LoopShape, USUAL_TRIPS};
use crate::manager::{Pipeline, Settings};
use crate::utils::instructions;
use planish_ir::{Block, Function, HashMap, Module, Op, SourceLine, Target, Value};

/// What makes counters and their limits visible. It unrolls nothing.
const SIMPLIFY: &str =
    "promote,inline<hints=ignore>,repeat(sroa,promote,fold,simplify-flow,predicate<max=0>,cse,dce)";

/// The most trips that are counted.
const MOST_TRIPS: u32 = 4096;

/// The sum of the [costs](Target::cost) in the entry points. Each arm of a branch counts, a loop
/// counts for each of its trips, and a call counts its callee.
pub fn estimated_cost(m: &Module, target: &Target) -> u64 {
    let mut model = Model { m, target, trips: trip_counts(m), functions: HashMap::default() };
    m.entry_points
        .iter()
        .map(|entry| model.block(m.body(entry.function)))
        .fold(0, u64::saturating_add)
}

struct Model<'m> {
    m: &'m Module,
    target: &'m Target,
    trips: HashMap<Value, u32>,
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
        self.trips.get(&inst).map_or(once, |&trips| once.saturating_mul(trips.into()))
    }

    fn function(&mut self, function: Function) -> u64 {
        if let Some(&cost) = self.functions.get(&function) {
            return cost;
        }
        let cost = self.block(self.m.body(function));
        self.functions.insert(function, cost);
        cost
    }
}

fn loops(m: &Module) -> Vec<Value> {
    instructions(m).into_iter().filter(|&inst| m.op(inst) == Op::Loop).collect()
}

fn known_trips(m: &Module, construct: Value, floats: FloatMode) -> Option<u32> {
    Some(LoopShape::of(m, construct)?.trip_count(m, MOST_TRIPS, floats)?.trips.max(1))
}

/// The trips of each loop. One that is inlined in several places has the mean of its copies.
fn trip_counts(m: &Module) -> HashMap<Value, u32> {
    let floats = FloatMode::of(m, true);
    let mut counts = HashMap::default();
    let mut unknown = Vec::new();
    for construct in loops(m) {
        let trips = known_trips(m, construct, floats);
        counts.insert(construct, trips.unwrap_or(USUAL_TRIPS));
        if trips.is_none() {
            unknown.push(construct);
        }
    }
    if unknown.is_empty() {
        return counts;
    }
    // A copy of a loop has the location of the original, so a new location for each tells them apart.
    let mut simple = m.clone();
    simple.strip_debug();
    let file = simple.string(Op::String, b"");
    for (line, &construct) in (0..).zip(&unknown) {
        let location = simple.add_location(SourceLine { file, line, column: 0 });
        simple.set_location(construct, Some(location));
    }
    let run = SIMPLIFY.parse().and_then(|it: Pipeline| it.run(&mut simple, &Settings::default()));
    if run.is_err() {
        return counts;
    }
    let mut copies = HashMap::<Value, Vec<u64>>::default();
    for copy in loops(&simple) {
        if let Some(location) = simple.location(copy) {
            let original = unknown[simple.source_line(location).line as usize];
            let trips = known_trips(&simple, copy, floats).unwrap_or(USUAL_TRIPS);
            copies.entry(original).or_default().push(trips.into());
        }
    }
    for (original, trips) in copies {
        counts.insert(original, trips.iter().sum::<u64>().div_ceil(trips.len() as u64) as u32);
    }
    counts
}
