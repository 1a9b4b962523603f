//! The passes about the form of the binary. The IR has no ids and no groups, so the first two tell
//! the writer what to do, wherever they stand in the pipeline.

use crate::manager::Pass;
use planish_ir::{IdOrder, Module, Result};

pub static COMPACT_IDS: Pass =
    Pass::new("compact-ids", "numbers the ids of the output from 1, with no gap", |m, _| {
        set_order(m, IdOrder::Compact)
    })
    .knowing_cascades()
    .contract();

pub static CANONICALIZE_IDS: Pass = Pass::new(
    "canonicalize-ids",
    "numbers the ids of the output so that similar modules compress well together",
    |m, _| set_order(m, IdOrder::Canonical),
)
.knowing_cascades()
.contract();

/// The reader gives each target of a group its own decorations, and the writer makes no group. So
/// this promise holds of every output, and the pass is only the name by which a pipeline asks for it.
pub static FLATTEN_DECORATIONS: Pass = Pass::new(
    "flatten-decorations",
    "asks for an output with no decoration group, which every output is",
    |_, _| Ok(false),
)
.knowing_cascades()
.contract();

fn set_order(m: &mut Module, order: IdOrder) -> Result<bool> {
    Ok(std::mem::replace(&mut m.header.id_order, order) != order)
}
