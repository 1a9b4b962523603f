//! The passes that are more than peephole rules. Each is one file or one folder, which opens with
//! its usual name and its algorithm. `docs/passes.md` lists them all.
//!
//! `unroll_budget` is no pass, and serves several. `steps` has the small passes that stand for spirv-opt's.

mod compact;
mod cse;
pub mod dce;
mod expand;
mod flatten;
mod hoist;
pub mod inline;
mod load_vectors;
mod predicate;
mod preshader;
pub mod private_to_local;
pub mod promote;
mod promote_arguments;
mod ranges;
mod regroup;
mod scalarize;
mod simplify;
mod simplify_flow;
mod sink;
pub mod sroa;
pub mod steps;
mod unroll;
mod unroll_budget;

use crate::manager::Pass;

/// What pipeline text can name.
pub static PASSES: &[&Pass] = &[
    &compact::COMPACT,
    &cse::CSE,
    &dce::DCE,
    &expand::EXPAND,
    &hoist::HOIST,
    &inline::INLINE,
    &flatten::leaf_calls::LEAF_CALLS,
    &flatten::linearize::LINEARIZE,
    &load_vectors::LOAD_VECTORS,
    &predicate::PREDICATE,
    &preshader::PRESHADER,
    &promote::PROMOTE,
    &promote_arguments::PROMOTE_ARGUMENTS,
    &ranges::RANGES,
    &regroup::REGROUP_WORK,
    &flatten::require::REQUIRE_FLAT,
    &flatten::require::REQUIRE_TARGET,
    &scalarize::SCALARIZE,
    &simplify::SIMPLIFY,
    &simplify_flow::SIMPLIFY_FLOW,
    &sink::SINK,
    &sroa::SROA,
    &unroll::UNROLL,
    &flatten::unroll_all::UNROLL_ALL,
];
