//! Regroups sums and products so that more of their work is done rarely: on scalars and not vectors, for
//! a whole subgroup and not each invocation, outside a loop, or in a preshader.
//!
//! It is reassociation by rank, as in Briggs and Cooper's paper or LLVM's Reassociate, but a chain is
//! rebuilt only where a cost model says that it gains. `levels` has the ranks and that model, `chains` the
//! reassociation, and `distribute` multiplies sums out. `hoist` and `cse` then collect the gain.
//!
//! Integers wrap, so for them this is exact. Floats need fast math.

mod chains;
mod distribute;
mod levels;

use crate::analysis::Analyses;
use crate::manager::{Context, Pass};
use levels::Levels;
use planish_ir::{Module, Result};

pub static REGROUP_WORK: Pass = Pass::new(
    "regroup-work",
    "regroups sums and products so that more work is scalar, uniform or outside a loop",
    run,
)
.knowing_cascades()
.preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS));

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut levels = Levels::of(m, cx);
    let has_distributed = distribute::run(m, &mut levels);
    m.resolve_aliases();
    Ok(chains::run(m, &mut levels, cx.float_mode()) || has_distributed)
}
