//! Facts about a module that several passes need.
//!
//! The call graph, use counts, loop shapes and uniformity take a walk to find, so a pass asks its
//! context for them, and they are kept until a pass changes the module without preserving them.
//! The rest are questions about one instruction, and are answered on the spot.

mod cache;
mod call_graph;
mod divergence;
mod float_mode;
pub(crate) mod loops;
pub(crate) mod memory;
pub(crate) mod missing_types;
pub(crate) mod poison;
pub(crate) mod ranges;
mod speculation;
mod uniformity;
mod uses;

#[doc(hidden)]
pub use crate::compat::analysis::*;
pub use crate::cost::estimated_cost;
pub use crate::utils::bodies;
pub(crate) use cache::{Analyses, AnalysisCache};
pub(crate) use call_graph::CallGraph;
pub use call_graph::callees_first;
pub use divergence::{Divergence, Group};
pub(crate) use float_mode::{FloatMode, has_invariant};
pub use loops::trip_count;
pub use memory::may_alias;
use planish_ir::{Module, Op, Target};
pub use ranges::Ranges;
pub(crate) use speculation::can_be_guarded;
pub use speculation::is_speculatable;
pub use uniformity::Uniformity;
pub(crate) use uses::{UseInfo, Uses};

/// Whether the module may hold an op that the target lacks.
pub(crate) fn may_lack_ops(m: &Module, target: &Target) -> bool {
    Op::ALL.iter().any(|&op| m.may_hold(op) && !target.has(op))
}
