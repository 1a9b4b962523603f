//! What the library says of itself.

use crate::messages::c_string;
use planish_opt::passes::Pass;
use std::ffi::{CString, c_char};
use std::sync::LazyLock;

/// The version of the library, such as `0.1.0`. The string is never freed.
#[unsafe(no_mangle)]
pub extern "C" fn planish_opt_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The name of a pass, in alphabetical order from 0, or null after the last. The string is never freed.
#[unsafe(no_mangle)]
pub extern "C" fn planish_opt_pass_name(index: usize) -> *const c_char {
    static NAMES: LazyLock<Vec<CString>> =
        LazyLock::new(|| Pass::all().into_iter().map(|pass| c_string(pass.name())).collect());
    NAMES.get(index).map_or(std::ptr::null(), |name| name.as_ptr())
}
