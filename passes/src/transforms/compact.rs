//! Lays the module out afresh in memory, which speeds up the passes after heavy rewriting.

use crate::{Context, Pass};
use planish_ir::{Module, Result};

crate::submit! {
    Pass::new("compact", "frees what earlier passes have removed; the shader stays as it is", run)
        .knowing_cascades()
}

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    // These loops are remembered by their ids, and the pipeline is about to fail for them.
    if cx.over_cap.is_empty() {
        m.compact();
    }
    Ok(false)
}
