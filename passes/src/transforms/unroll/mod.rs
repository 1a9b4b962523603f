//! Full loop unrolling, for loops whose exact trip count is a constant.
//!
//! Inner loops go first. [`LoopShape::trip_count`] finds an exit test that lets the loop go on `n`
//! times and then ends it. The loop becomes a scope that holds `n` whole trips, and one more that
//! stops at the test. Each copy has only the arm of the test that it is known to take.
//!
//! The scope keeps the loop's merge, so every other `break` works as it did. A `continue` becomes an
//! exit from a scope around that trip's body. The counters are left for `fold` to work out.

mod budget;
mod size;

use crate::analysis::loops::{ExitTest, LoopInfo, LoopShape, TripCount};
use crate::analysis::{FloatMode, has_invariant};
use crate::manager::{Choice, Context, Pass, PassOption, choices};
use crate::utils::bodies;
use crate::utils::flow::walk_constructs_inner_first;
use crate::utils::types::all_are_data;
use budget::GrowthBudget;
use planish_ir::{Block, Builder, Cloner, Flags, Module, Op, Result, Value, Values, limits};
use size::UnrolledSize;
use std::rc::Rc;

const MAX: PassOption = PassOption::number("max", 256, "the most trips of a loop that is unrolled");

choices! {
    /// Which loops may become larger than they were.
    enum Grow {
        /// Any loop.
        Always = "always",
        /// Those that are marked `Unroll`.
        Marked = "marked",
        /// None.
        Never = "never",
        /// Those that are marked, within the module's [budget]. With baked uniforms it is as `Cheap`, and where
        /// no driver will unroll the rest it is as `Marked`.
        Budget = "budget",
        /// Those, and any loop that has few trips and stays small.
        Cheap = "cheap",
    }
}
const GROW: Choice<Grow> = Choice::new(
    "grow",
    "when unrolling may make the code larger: always, for a loop marked to unroll, never, for a marked one within a budget, or also for a cheap one",
);

choices! {
    /// Which loops are looked at.
    enum Loops { Any = "any", Marked = "marked" }
}

const LOOPS: Choice<Loops> =
    Choice::new("loops", "which loops may be unrolled: any, or only those marked to unroll");

pub static UNROLL: Pass =
    Pass::new("unroll", "writes out loops that have a constant trip count", run)
        .knowing_cascades()
        .with_options(&[MAX, GROW.option, LOOPS.option]);

/// The most instructions that one loop becomes.
const LARGEST_UNROLLED: usize = 100_000;

/// The most trips of a cheap loop, and the most instructions that it becomes.
const CHEAP_TRIPS: usize = 16;
const CHEAP_SIZE: usize = 1024;

/// The labels, branches and merge of a loop in SPIR-V, less the jumps and the test that its blocks
/// count.
const LOOP_OVERHEAD: usize = 3;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    if !m.may_hold(Op::Loop) {
        return Ok(false);
    }
    let grow = match cx.choice(&GROW) {
        Grow::Budget if !cx.settings().target.feeds_a_driver() => Grow::Marked,
        Grow::Budget if cx.settings().is_baked => Grow::Cheap,
        grow => grow,
    };
    let floats = cx.float_mode();
    // Unrolling turns work on the counter into constants, which round as the host does and not as
    // the device does. Invariant outputs that are computed alike must stay alike, so whether a loop
    // goes may not depend on its size or on a hint.
    if grow != Grow::Always && floats != FloatMode::Fast && has_invariant(m) {
        return Ok(false);
    }
    let mut unroller = Unroller {
        most_trips: cx.option(&MAX),
        grow,
        only_marked: cx.choice(&LOOPS) == Loops::Marked,
        floats,
        budget: *cx.state(),
        loops: cx.loops(),
        cloner: Cloner::default(),
        changed: false,
    };
    for body in bodies(m) {
        walk_constructs_inner_first(m, body, &mut |m, construct| {
            unroller.visit_construct(m, construct)
        });
    }
    let Unroller { budget, changed, .. } = unroller;
    *cx.state() = budget;
    Ok(changed)
}

struct Unroller<'c> {
    most_trips: u32,
    grow: Grow,
    only_marked: bool,
    floats: FloatMode,
    budget: GrowthBudget,
    loops: &'c mut LoopInfo,
    cloner: Cloner,
    changed: bool,
}

/// One trip that is being copied.
#[derive(Clone, Copy)]
struct Trip {
    /// The test that ends the loop.
    test: ExitTest,
    /// Whether the test ends it on this trip.
    is_last: bool,
}

impl Unroller<'_> {
    fn visit_construct(&mut self, m: &mut Module, inst: Value) {
        if let Some((shape, count)) = self.plan(m, inst) {
            self.unroll(m, &shape, &count);
            // The shapes of the loops around this one have changed.
            self.loops.clear();
            self.changed = true;
        }
    }

    /// The shape and the trip count of a construct, if it is a loop that is to be unrolled.
    fn plan(&mut self, m: &Module, construct: Value) -> Option<(Rc<LoopShape>, TripCount)> {
        if m.op(construct) != Op::Loop || m.flags(construct).contains(Flags::KEEP) {
            return None;
        }
        if self.only_marked && !m.flags(construct).contains(Flags::EXPAND) {
            return None;
        }
        let shape = self.loops.shape(m, construct)?;
        // These become results of scopes.
        if !all_are_data(m, m.results(construct)) || !all_are_data(m, m.params(shape.continuing)) {
            return None;
        }
        // Most loops fail here, which saves walking them to find their size.
        if !shape.is_countable(m, self.floats) {
            return None;
        }
        let trip_size = m.size(shape.body) + m.size(shape.continuing);
        let room_in_module = (limits::INSTRUCTIONS as usize).saturating_sub(m.value_count());
        let within_limits = LARGEST_UNROLLED.min(room_in_module) / trip_size;
        let most_trips = within_limits.min(self.most_trips as usize);
        let is_marked = m.flags(construct).contains(Flags::EXPAND);
        if self.grow == Grow::Always || (self.grow == Grow::Marked && is_marked) {
            let count = shape.trip_count(m, most_trips as u32, self.floats)?;
            return Some((shape, count));
        }

        let rolled = trip_size + m.params(shape.body).len() + LOOP_OVERHEAD;
        let unrolled = UnrolledSize::estimate(m, &shape);
        let has_budget = is_marked && matches!(self.grow, Grow::Budget | Grow::Cheap);
        let room = if has_budget { self.budget.room_for(m, &shape) } else { 0 };
        let mut affordable = unrolled.trips_within(rolled + room);
        if self.grow == Grow::Cheap {
            affordable = affordable.max(unrolled.trips_within(CHEAP_SIZE).min(CHEAP_TRIPS));
        }
        let count = shape.trip_count(m, most_trips.min(affordable) as u32, self.floats)?;
        if has_budget {
            self.budget.spend(unrolled.total(count.trips as usize).saturating_sub(rolled));
        }
        Some((shape, count))
    }

    /// Makes the loop a scope that holds its trips.
    fn unroll(&mut self, m: &mut Module, shape: &LoopShape, count: &TripCount) {
        let unrolled = m.new_block();
        let mut incoming = Values::from_slice(m.edge_args(shape.construct));
        for number in 0..=count.trips {
            self.cloner.map_all(m.params(shape.body), &incoming);
            let trip = Trip { test: count.test, is_last: number == count.trips };
            let goes_on = self.copy_body(m, shape, trip, unrolled)
                && self.copy_block(m, shape.continuing, Some(shape.back_edge), trip, unrolled);
            if !goes_on {
                break;
            }
            incoming = self.cloner.args(m, shape.back_edge);
        }
        m.make_scope(shape.construct, unrolled);
    }

    /// Copies the body to the end of `into`, and maps the parameters of the continuing block. Says
    /// whether the trip goes on to that block.
    fn copy_body(&mut self, m: &mut Module, shape: &LoopShape, trip: Trip, into: Block) -> bool {
        if let Some(only_continue) = shape.only_continue {
            let goes_on = self.copy_block(m, shape.body, Some(only_continue), trip, into);
            let passed = self.cloner.args(m, only_continue);
            self.cloner.map_all(m.params(shape.continuing), &passed);
            return goes_on;
        }
        let (scope, inside) = Builder::at_end(m, into).scope();
        self.cloner.map_block(m, shape.continuing, m.merge(scope));
        let goes_on = self.copy_block(m, shape.body, None, trip, inside);
        if !goes_on {
            Builder::at_end(m, into).effect(Op::Unreachable, &[]);
        }
        goes_on
    }

    /// Copies `block`, up to the jump `omitted`, to the end of `into`. Says whether it came that far,
    /// which the last trip does not if the block holds the test.
    fn copy_block(
        &mut self,
        m: &mut Module,
        block: Block,
        omitted: Option<Value>,
        trip: Trip,
        into: Block,
    ) -> bool {
        self.cloner.copy_records(m, block.value(), into.value());
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m)
            && Some(inst) != omitted
        {
            if inst == trip.test.branch
                && let Some(test) = m.as_if(inst)
            {
                if trip.is_last {
                    self.cloner.copy_block(m, test.arm(trip.test.ends_when), into.value());
                    return false;
                }
                let (scope, inside) = Builder::at_end(m, into).scope();
                self.cloner.map_block(m, m.merge(inst), m.merge(scope));
                self.cloner.copy_block(m, test.arm(!trip.test.ends_when), inside.value());
                self.cloner.copy_records(m, inst, into.value());
            } else {
                self.cloner.copy(m, inst, into.value());
            }
        }
        true
    }
}
