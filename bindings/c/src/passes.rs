//! Adds to what an optimizer does. Each addition runs after those before it, and one that fails adds
//! nothing.

use crate::boundary::{set_up, text, words};
use crate::{PlanishOptStatus, PlanishOptimizer};
use planish_opt::drop_in::Action;
use planish_opt::ir::specialization::SpecId;
use planish_opt::ir::specialization::steps::NewDefault;
use planish_opt::passes::LiveInputs;
use std::ffi::c_char;

/// Adds the passes of pipeline text, such as `O` or `inline,repeat(fold,dce)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_add_passes(
    optimizer: *mut PlanishOptimizer,
    pipeline: *const c_char,
) -> PlanishOptStatus {
    // SAFETY: the header's contract for an optimizer that is set up, and for a string.
    unsafe {
        set_up(optimizer, |core| {
            core.add(Action::Passes(text(pipeline)?.parse()?));
            Ok(())
        })
    }
}

/// Adds the passes of one flag of spirv-opt, such as `-O` or `--scalar-replacement=64`. Unless
/// `preserve_interface` is set, a flag that removes dead code also removes unused inputs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_add_flag(
    optimizer: *mut PlanishOptimizer,
    flag: *const c_char,
    preserve_interface: bool,
) -> PlanishOptStatus {
    // SAFETY: the header's contract for an optimizer that is set up, and for a string.
    unsafe { set_up(optimizer, |core| core.add_flag(text(flag)?, preserve_interface)) }
}

/// Adds a step that gives a specialization constant a new default, by its bits, with the low word first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_add_spec_default(
    optimizer: *mut PlanishOptimizer,
    spec_id: u32,
    bits: *const u32,
    word_count: usize,
) -> PlanishOptStatus {
    // SAFETY: the header's contract for an optimizer that is set up, and for an array.
    unsafe {
        set_up(optimizer, |core| {
            let default = NewDefault::Words(words(bits, word_count)?.to_vec());
            core.add(Action::SetDefaults(vec![(SpecId(spec_id), default)]));
            Ok(())
        })
    }
}

/// Adds a step that finds the locations and the built-ins which the stage reads. The output has them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_add_live_input_analysis(
    optimizer: *mut PlanishOptimizer,
) -> PlanishOptStatus {
    // SAFETY: the header's contract for an optimizer that is set up.
    unsafe {
        set_up(optimizer, |core| {
            core.add(Action::FindLiveInputs);
            Ok(())
        })
    }
}

/// Adds a step that removes the stores to the outputs which the next stage does not read. It takes what
/// the analysis of that stage has found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_add_dead_output_removal(
    optimizer: *mut PlanishOptimizer,
    live_locations: *const u32,
    location_count: usize,
    live_built_ins: *const u32,
    built_in_count: usize,
) -> PlanishOptStatus {
    // SAFETY: the header's contract for an optimizer that is set up, and for arrays.
    unsafe {
        set_up(optimizer, |core| {
            core.add(Action::RemoveDeadOutputs(LiveInputs {
                locations: words(live_locations, location_count)?.iter().copied().collect(),
                built_ins: words(live_built_ins, built_in_count)?.iter().copied().collect(),
            }));
            Ok(())
        })
    }
}
