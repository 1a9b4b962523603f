//! Loop analysis: the shape of a loop, its induction variables, and how often it goes round.
//!
//! | File | Question | Asked by |
//! | --- | --- | --- |
//! | `shape` | Where are the back edge, the continues and the exit tests? What does each parameter get? | All of these |
//! | `trip_count` | After exactly how many trips does one test end the loop? | `unroll`, `ranges`, the cost model |
//! | `bound` | How many trips can there be at most, whatever the tests on unknown values do? | `unroll-all` |

mod bound;
mod shape;
mod trip_count;

pub use bound::{Bound, Known, bound};
use planish_ir::{HashMap, Module, Value};
pub use shape::{ExitTest, LoopShape};
use std::rc::Rc;
pub use trip_count::TripCount;

/// How many trips a loop is taken to make where they are not counted.
pub(crate) const USUAL_TRIPS: u32 = 8;

/// The most trips that [`trip_count`] follows a loop for.
const MOST_TRIPS: u32 = 65_536;

/// How many times a loop goes round before one of its own tests ends it, if that is a constant up to
/// 65,536. Another exit may end it sooner.
pub fn trip_count(m: &Module, construct: Value) -> Option<u32> {
    let floats = super::FloatMode::of(m, false);
    Some(LoopShape::of(m, construct)?.trip_count(m, MOST_TRIPS, floats)?.trips)
}

/// The [shapes](LoopShape) of the loops that passes have asked about.
#[derive(Default)]
pub struct LoopInfo {
    shapes: HashMap<Value, Option<Rc<LoopShape>>>,
}

impl LoopInfo {
    /// The shape of a loop, if it has a single back edge.
    pub fn shape(&mut self, m: &Module, construct: Value) -> Option<Rc<LoopShape>> {
        let find = || LoopShape::of(m, construct).map(Rc::new);
        self.shapes.entry(construct).or_insert_with(find).clone()
    }

    /// Forgets every shape. A pass calls this when it changes control flow and will ask again.
    pub fn clear(&mut self) {
        self.shapes.clear();
    }

    /// Whether looking at the loops again would give the same shapes.
    pub(super) fn holds_for(&self, m: &Module) -> bool {
        let holds =
            |construct, shape: Option<&LoopShape>| LoopShape::of(m, construct).as_ref() == shape;
        self.shapes.iter().all(|(&construct, shape)| holds(construct, shape.as_deref()))
    }
}
