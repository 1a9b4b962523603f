//! Lays the module out afresh in memory, which speeds up the passes after heavy rewriting.

use super::flatten::unroll_all::UnrollBudget;
use crate::analysis::Analyses;
use crate::manager::{Context, Pass};
use planish_ir::{Module, Result};

pub static COMPACT: Pass =
    Pass::new("compact", "frees what earlier passes have removed; the shader stays as it is", run)
        .knowing_cascades();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    // These loops are remembered by their ids, and the pipeline is about to fail for them.
    if cx.state::<UnrollBudget>().over_cap.is_empty() {
        m.compact();
        // Functions keep their ids, and nothing else does.
        cx.keep_only(Analyses::CALL_GRAPH);
    }
    Ok(false)
}
