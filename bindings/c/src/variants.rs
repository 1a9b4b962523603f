//! A shader that is read and optimized once, and its variants.

use crate::boundary::{bad_argument, contained, text, words};
use crate::messages::Listener;
use crate::output::{hand_over, run_to_output};
use crate::{PlanishOptOutput, PlanishOptStatus, PlanishOptimizer};
use planish_opt::drop_in::PreparedDropIn;
use planish_opt::{Error, ErrorKind, Result, Variant};
use std::ffi::c_char;

/// A shader that is ready for its variants to be made.
pub struct PlanishOptPrepared {
    core: PreparedDropIn,
    listener: Listener,
}

/// A value for a specialization constant or a uniform.
#[repr(C)]
pub struct PlanishOptSetting {
    /// The id or the name of a constant, or the name of a uniform, such as `lights[0].colour`.
    pub name: *const c_char,
    /// A number, `true` or `false`. A uniform takes one for each scalar, with commas between, or one for all.
    pub value: *const c_char,
}

/// Reads and checks a module of at most 256 MiB, and does the work that no variant changes. It keeps a copy
/// of the passes, the options and the callback that the optimizer has now. On success `*prepared` is to be
/// freed with `planish_opt_destroy_prepared`, and on failure it is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_prepare(
    optimizer: *const PlanishOptimizer,
    input: *const u32,
    word_count: usize,
    prepared: *mut *mut PlanishOptPrepared,
) -> PlanishOptStatus {
    // SAFETY: the header's contract for an optimizer that is run, which is only read.
    let optimizer = unsafe { optimizer.as_ref() };
    let prepare = || {
        let optimizer = optimizer.ok_or_else(|| bad_argument("the optimizer is null"))?;
        // SAFETY: the header's contract for an array.
        let input = unsafe { words(input, word_count) }?;
        let core = contained(|| optimizer.core.prepare(input))?;
        Ok(PlanishOptPrepared { core, listener: optimizer.listener })
    };
    // SAFETY: the caller gives it to be written.
    unsafe { hand_over(optimizer.map_or(Listener::NOBODY, |it| it.listener), prepared, prepare) }
}

/// Makes the variant that has these specialization constants fixed and these uniforms baked in. Each list
/// has at most 65,536 settings. Any number of threads may call this on one prepared shader at once. `*output`
/// is as from `planish_opt_run`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_make_variant(
    prepared: *const PlanishOptPrepared,
    constants: *const PlanishOptSetting,
    constant_count: usize,
    uniforms: *const PlanishOptSetting,
    uniform_count: usize,
    output: *mut *mut PlanishOptOutput,
) -> PlanishOptStatus {
    // SAFETY: the header's contract for a prepared shader, which is only read.
    let prepared = unsafe { prepared.as_ref() };
    let listener = prepared.map_or(Listener::NOBODY, |it| it.listener);
    // SAFETY: the header's contract for arrays and strings, and the caller gives `output` to be written.
    unsafe {
        run_to_output(listener, output, |report| {
            let prepared = prepared.ok_or_else(|| bad_argument("the prepared shader is null"))?;
            let mut variant = Variant::new();
            for constant in settings(constants, constant_count)? {
                variant = variant.specialize(text(constant.name)?, text(constant.value)?);
            }
            for uniform in settings(uniforms, uniform_count)? {
                variant = variant.uniform(text(uniform.name)?, text(uniform.value)?);
            }
            prepared.core.variant(&variant, report)
        })
    }
}

/// Frees a prepared shader. Its variants stay. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_destroy_prepared(prepared: *mut PlanishOptPrepared) {
    if !prepared.is_null() {
        // SAFETY: it came from `planish_opt_prepare`, and the caller gives it up.
        drop(unsafe { Box::from_raw(prepared) });
    }
}

/// # Safety
/// `list` is null, or points to `count` settings that outlive `'s`.
unsafe fn settings<'s>(
    list: *const PlanishOptSetting,
    count: usize,
) -> Result<&'s [PlanishOptSetting]> {
    const MOST_SETTINGS: usize = 65_536;
    if count == 0 {
        return Ok(&[]);
    }
    if list.is_null() || !list.is_aligned() {
        return Err(bad_argument("a pointer to settings is null, or is not aligned"));
    }
    if count > MOST_SETTINGS {
        let message = format!("a list may have {MOST_SETTINGS} settings at most");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    // SAFETY: it is aligned and not null, and the caller promises the rest.
    Ok(unsafe { std::slice::from_raw_parts(list, count) })
}
