//! The optimizer, and its options.

use crate::boundary::{bad_argument, set_up, text};
use crate::messages::Listener;
use crate::{PlanishOptMessageCallback, PlanishOptStatus};
use planish_opt::drop_in::DropIn;
use planish_opt::ir::limits;
use std::ffi::{c_char, c_void};

/// A list of passes, with options.
pub struct PlanishOptimizer {
    pub(crate) core: DropIn,
    pub(crate) listener: Listener,
}

/// An option. All but the last are off at 0 and on at any other value.
pub type PlanishOptOption = u32;
/// Checks the input for more than the passes rely on. It is on by default.
pub const PLANISH_OPT_VALIDATE: PlanishOptOption = 0;
/// Makes the layout of buffers part of that. It is on by default.
pub const PLANISH_OPT_VALIDATE_LAYOUTS: PlanishOptOption = 1;
/// Allows in the input what an HLSL front end writes before legalization.
pub const PLANISH_OPT_BEFORE_LEGALIZATION: PlanishOptOption = 2;
/// Verifies the module after each pass.
pub const PLANISH_OPT_VERIFY_EACH: PlanishOptOption = 3;
/// Lets passes assume finite floats, and change how results round. It is on by default.
pub const PLANISH_OPT_FAST_MATH: PlanishOptOption = 4;
/// Keeps the resources that nothing uses.
pub const PLANISH_OPT_PRESERVE_BINDINGS: PlanishOptOption = 5;
/// Keeps the specialization constants that nothing uses.
pub const PLANISH_OPT_PRESERVE_SPEC_CONSTANTS: PlanishOptOption = 6;
/// Sends the IR as a message, first and after each pass that changes it.
pub const PLANISH_OPT_PRINT_ALL: PlanishOptOption = 7;
/// Sends the time of each pass as a message.
pub const PLANISH_OPT_TIME_REPORT: PlanishOptOption = 8;
/// The largest id bound of the input and the output. The default is also the least, 4194303.
pub const PLANISH_OPT_MAX_ID_BOUND: PlanishOptOption = 9;

/// Makes an optimizer that has no passes.
#[unsafe(no_mangle)]
pub extern "C" fn planish_opt_create() -> *mut PlanishOptimizer {
    Box::into_raw(Box::new(PlanishOptimizer {
        core: DropIn::default(),
        listener: Listener::NOBODY,
    }))
}

/// Frees an optimizer. Its outputs stay. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_destroy(optimizer: *mut PlanishOptimizer) {
    if !optimizer.is_null() {
        // SAFETY: it came from `planish_opt_create`, and the caller gives it up.
        drop(unsafe { Box::from_raw(optimizer) });
    }
}

/// Says where messages go. With null, which is the default, they are dropped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_set_message_callback(
    optimizer: *mut PlanishOptimizer,
    callback: PlanishOptMessageCallback,
    user_data: *mut c_void,
) {
    // SAFETY: the header's contract for an optimizer that is set up.
    if let Some(optimizer) = unsafe { optimizer.as_mut() } {
        optimizer.listener = Listener { callback, user_data };
    }
}

/// Sets an option.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_set_option(
    optimizer: *mut PlanishOptimizer,
    option: PlanishOptOption,
    value: u32,
) -> PlanishOptStatus {
    let change = |core: &mut DropIn| {
        let options = &mut core.options;
        let is_on = value != 0;
        match option {
            PLANISH_OPT_VALIDATE => options.validates = is_on,
            PLANISH_OPT_VALIDATE_LAYOUTS => options.validates_layouts = is_on,
            PLANISH_OPT_BEFORE_LEGALIZATION => options.is_before_legalization = is_on,
            PLANISH_OPT_VERIFY_EACH => options.settings.verify_each = is_on,
            PLANISH_OPT_FAST_MATH => options.settings.fast_math = is_on,
            PLANISH_OPT_PRESERVE_BINDINGS => options.settings.preserve_descriptors = is_on,
            PLANISH_OPT_PRESERVE_SPEC_CONSTANTS => options.settings.preserve_spec_constants = is_on,
            PLANISH_OPT_PRINT_ALL => options.prints_all = is_on,
            PLANISH_OPT_TIME_REPORT => options.reports_time = is_on,
            PLANISH_OPT_MAX_ID_BOUND if value >= limits::ID_BOUND => options.max_id_bound = value,
            PLANISH_OPT_MAX_ID_BOUND => {
                return Err(bad_argument(format!(
                    "the id bound must be {} at least",
                    limits::ID_BOUND
                )));
            }
            _ => return Err(bad_argument(format!("there is no option {option}"))),
        }
        Ok(())
    };
    // SAFETY: the header's contract for an optimizer that is set up.
    unsafe { set_up(optimizer, change) }
}

/// Says what the input is checked against, such as `vulkan1.2` or `spv1.5`. The output keeps the
/// version of the input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_set_target_env(
    optimizer: *mut PlanishOptimizer,
    name: *const c_char,
) -> PlanishOptStatus {
    // SAFETY: the header's contract for an optimizer that is set up, and for a string.
    unsafe {
        set_up(optimizer, |core| {
            let parsed = text(name)?.parse();
            core.options.target_env = parsed.map_err(|error| bad_argument(format!("{error}")))?;
            Ok(())
        })
    }
}

/// Fixes a specialization constant before any pass runs. `constant` is its id or its name, and `value`
/// is a number, `true` or `false`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_specialize(
    optimizer: *mut PlanishOptimizer,
    constant: *const c_char,
    value: *const c_char,
) -> PlanishOptStatus {
    // SAFETY: the header's contract for an optimizer that is set up, and for strings.
    unsafe {
        set_up(optimizer, |core| {
            core.specialize(text(constant)?, text(value)?);
            Ok(())
        })
    }
}
