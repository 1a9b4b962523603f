//! Garbage collection of the module's arenas, for the same purpose as NIR's `nir_sweep`.
//!
//! A removed instruction keeps its id and its memory, so after heavy rewriting the dense tables of
//! every pass are mostly holes. [`Module::compact`] copies what is left and renumbers it. The shader
//! stays the same, so the pass reports no change.

use super::unroll_budget::UnrollBudget;
use crate::analysis::Analyses;
use crate::manager::{Context, Pass};
use planish_ir::{Module, Result};

pub static COMPACT: Pass =
    Pass::new("compact", "frees what earlier passes have removed; the shader stays as it is", run)
        .knowing_cascades();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    // A refused loop is remembered by its id, and the pipeline is about to fail because of it.
    if cx.state::<UnrollBudget>().refused_loops.is_empty() {
        m.compact();
        // Functions keep their ids, and nothing else does.
        cx.keep_only(Analyses::CALL_GRAPH);
    }
    Ok(false)
}
