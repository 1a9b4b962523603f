//! Full unrolling of every loop that has a constant bound, whatever that costs, up to a cap.
//!
//! ```text
//! loop (i = 0) { body } continuing { step }   →   scope {
//!                                                   scope { body }  scope { step }    ; i = 0
//!                                                   scope { body }  scope { step }    ; i = 1
//!                                                   ...
//! ```
//!
//! Unlike `unroll`, it needs only an [upper bound](bound) on the trips. Every test stays in the copies,
//! for `fold` and `simplify-flow` to decide, so the copies do what the trips did. The bound says that
//! the last copy cannot go round again, so `unreachable` follows it.
//!
//! An outer loop goes first, since the bound of one inside it may be known only in its copies. The
//! pipeline repeats the pass for those.

use crate::analysis::loops::{Bound, Known, bound};
use crate::manager::{Context, Pass};
use crate::transforms::unroll_budget::UnrollBudget;
use crate::utils::own_bodies;
use crate::utils::types::all_are_data;
use planish_ir::views::Loop;
use planish_ir::{
    Block, Builder, Cloner, Error, ErrorKind, Module, Op, Props, Result, Value, Values, limits,
};

pub static UNROLL_ALL: Pass =
    Pass::new("unroll-all", "writes out every loop that has a constant bound, up to the cap", run);

/// What a construct counts for in the size of a trip. Any other instruction counts for 1.
const CONSTRUCT_SIZE: usize = 2;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut unroller = Unroller { cloner: Cloner::default(), has_met_limit: false, changed: false };
    for body in own_bodies(m, &cx.settings().target) {
        unroller.visit_block(m, cx, body);
    }
    Ok(unroller.changed)
}

/// What has become of a loop.
enum Outcome {
    Unrolled,
    /// It has no known bound, or carries values that scopes cannot.
    Unsuitable,
    /// Its copies would pass a limit.
    Refused(Error),
}

struct Unroller {
    cloner: Cloner,
    /// Whether a loop has been refused. To count the trips of those after it would only take long.
    has_met_limit: bool,
    changed: bool,
}

impl Unroller {
    fn visit_block(&mut self, m: &mut Module, cx: &mut Context, block: Block) {
        let mut cursor = m.cursor(block);
        while !self.has_met_limit
            && let Some(inst) = cursor.next(m)
        {
            match self.try_to_unroll(m, cx, inst) {
                Outcome::Unrolled => self.changed = true,
                Outcome::Unsuitable => {
                    for inner in m.blocks(inst) {
                        self.visit_block(m, cx, inner);
                    }
                }
                Outcome::Refused(error) => {
                    cx.state::<UnrollBudget>().refused_loops.insert(inst, error);
                    self.has_met_limit = true;
                }
            }
        }
    }

    fn try_to_unroll(&mut self, m: &mut Module, cx: &mut Context, inst: Value) -> Outcome {
        let Some(Loop { body, continuing, .. }) = m.as_loop(inst) else {
            return Outcome::Unsuitable;
        };
        // The parameters of all three become results of scopes.
        if ![body, continuing, m.merge(inst)].iter().all(|&it| all_are_data(m, m.params(it))) {
            return Outcome::Unsuitable;
        }
        let cap = cx.settings().unroll_cap as usize;
        let floats = cx.float_mode();
        let budget = cx.state::<UnrollBudget>();
        let trip = TripSize::of(m, inst);
        let copies_made = budget.copies_made(trip.has_inner_loop);
        let left_of_cap = cap.saturating_sub(*copies_made);
        let room = (limits::INSTRUCTIONS as usize).saturating_sub(m.value_count());
        let copies_that_fit = room / trip.size;

        match bound(m, inst, left_of_cap.min(copies_that_fit), floats) {
            Bound::Unknown => {
                budget.refused_loops.remove(&inst);
                Outcome::Unsuitable
            }
            Bound::Trips(trips) if copies_left_by(m, body, &trips) <= left_of_cap => {
                *copies_made += copies_left_by(m, body, &trips);
                self.unroll(m, inst, &trips);
                Outcome::Unrolled
            }
            _ if copies_that_fit < left_of_cap => Outcome::Refused(module_size_error()),
            _ => Outcome::Refused(cap_error(cap)),
        }
    }

    /// Makes the loop a scope that holds a copy for each of `trips`.
    fn unroll(&mut self, m: &mut Module, construct: Value, trips: &[Known]) {
        let Some(Loop { body, continuing, initial, .. }) = m.as_loop(construct) else { return };
        let mut incoming = Values::from_slice(initial);
        let params = m.copy_params(body);
        let unrolled = m.new_block();
        for constants in trips {
            // The constants go straight in. Otherwise each round of folding would get one trip further.
            for (value, constant) in incoming.iter_mut().zip(constants) {
                *value = constant.unwrap_or(m.resolve(*value));
            }
            self.cloner.map_all(&params, &incoming);

            // A `continue` exits the first scope, and a back edge the second.
            let (body_scope, inside) = Builder::at_end(m, unrolled).scope();
            self.cloner.map_block(m, continuing, m.merge(body_scope));
            self.cloner.copy_block(m, body, inside.value());

            let (continuing_scope, inside) = Builder::at_end(m, unrolled).scope();
            self.cloner.map(body.value(), m.merge(continuing_scope).value());
            incoming = m.add_params_like(m.merge(continuing_scope), &params);
            self.cloner.copy_block(m, continuing, inside.value());
        }
        Builder::at_end(m, unrolled).effect(Op::Unreachable, &[]);
        m.make_scope(construct, unrolled);
    }
}

/// How much one copy of a loop's code adds to the module.
struct TripSize {
    size: usize,
    has_inner_loop: bool,
}

impl TripSize {
    fn of(m: &Module, construct: Value) -> Self {
        let mut trip = TripSize { size: 0, has_inner_loop: false };
        for block in m.blocks(construct) {
            // The copy of each block goes in a scope.
            trip.size += CONSTRUCT_SIZE;
            m.walk(block, &mut |inst| {
                trip.size += if m.op(inst).is(Props::CONSTRUCT) { CONSTRUCT_SIZE } else { 1 };
                trip.has_inner_loop |= m.op(inst) == Op::Loop;
            });
        }
        trip
    }
}

/// How many copies of its body a loop leaves. A last trip that only makes a test at the top is none.
fn copies_left_by(m: &Module, body: Block, trips: &[Known]) -> usize {
    let is_work = |&inst: &Value| !m.op(inst).is(Props::PURE) && m.op(inst) != Op::Load;
    let tests_first = m.insts(body).find(is_work).is_some_and(|it| m.op(it).is(Props::CONSTRUCT));
    trips.len() - usize::from(tests_first)
}

fn module_size_error() -> Error {
    let limit = limits::INSTRUCTIONS;
    let message = format!("unrolling this loop would take the module past {limit} instructions");
    Error::new(ErrorKind::UnrollCap, message)
        .with_help("lower the loop's bound, or make its body smaller")
}

fn cap_error(cap: usize) -> Error {
    let message = format!("unrolling this loop would make more than {cap} copies in all");
    Error::new(ErrorKind::UnrollCap, message)
        .with_help("lower the loop's bound, or raise the cap with --unroll-cap")
}
