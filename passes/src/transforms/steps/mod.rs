//! Passes that each do one small thing, most of them as the pass of spirv-opt with their name does.
//!
//! The general passes do most of this on their way. These are for a list of passes that leaves
//! something out on purpose, and must not get it by the back door.

mod access_chains;
mod ccp;
mod copy_arrays;
mod dead_declarations;
mod duplicates;
pub mod exits;
mod forward_stores;
pub mod narrow_loads;
mod strength_reduction;
mod undefined_stores;

use crate::manager::Pass;

/// What pipeline text can name.
pub static PASSES: &[&Pass] = &[
    &access_chains::COMBINE_ACCESS_CHAINS,
    &access_chains::CONVERT_LOCAL_ACCESS_CHAINS,
    &ccp::CCP,
    &copy_arrays::COPY_PROPAGATE_ARRAYS,
    &dead_declarations::DEAD_CONSTANTS,
    &dead_declarations::DEAD_FUNCTIONS,
    &dead_declarations::DEAD_VARIABLES,
    &duplicates::REMOVE_DUPLICATES,
    &exits::MERGE_RETURN,
    &exits::WRAP_KILL,
    &forward_stores::FORWARD_STORES,
    &narrow_loads::REDUCE_LOAD_SIZE,
    &super::private_to_local::PRIVATE_TO_LOCAL,
    &strength_reduction::STRENGTH_REDUCTION,
    &undefined_stores::UNDEFINED_STORES,
];
