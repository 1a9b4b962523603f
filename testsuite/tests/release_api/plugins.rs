//! The public items of `planish-plugins` in release 0.1.

use planish_abi as abi;
use planish_ir as ir;
use planish_plugins as plugins;

const _: &str = plugins::PATH_VARIABLE;
fn register_alias(
    value: plugins::Register,
) -> unsafe extern "C" fn(*const abi::Host, *mut abi::Registrar) {
    value
}
fn load(path: impl AsRef<std::path::Path>) -> ir::Result<()> {
    plugins::load(path)
}
const _: unsafe fn(&str, plugins::Register) -> ir::Result<()> = plugins::load_linked;
const _: fn(&std::ffi::OsStr) -> ir::Result<Vec<std::path::PathBuf>> = plugins::search;
