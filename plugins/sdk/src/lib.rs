//! Write passes, targets and lint rules for Planish, as a shared library in safe Rust.
//!
//! ```
//! use planish_sdk::{Hook, Module, Op, Pass, Registry, Result};
//!
//! planish_sdk::plugin!(register);
//!
//! fn register(registry: &mut Registry) {
//!     registry.pass(Pass::new("no-copies", "removes each copy", run).hook(Hook::End));
//! }
//!
//! fn run(m: &Module) -> Result {
//!     for &copy in m.find(&[Op::Copy]) {
//!         m.replace(copy, m.operand(copy, 0));
//!     }
//!     Ok(())
//! }
//! ```
//!
//! The host checks every handle. A bad one fails the shader with an error that names the plugin, and
//! from then on each method does nothing and gives an empty answer. So the methods need no `?`.
//! A panic fails the shader in the same way.

#![warn(missing_docs)]

#[cfg(panic = "abort")]
compile_error!(
    "a plugin must unwind, or a panic in it would end the host: remove `panic = \"abort\"`"
);

mod analyses;
mod boundary;
mod builder;
mod diagnostic;
mod edits;
mod header;
mod instructions;
mod intrinsics;
mod lowering;
mod metadata;
mod ops;
mod options;
mod registry;
#[cfg(feature = "testing")]
pub mod testing;
mod types;

pub use analyses::Within;
pub use boundary::{Module, Type, Value};
pub use builder::{Buffer, Builder};
pub use diagnostic::{Error, Result};
pub use header::{EntryPoint, Header};
pub use instructions::{Flags, OpInfo, Props, Scanned, Values};
pub use intrinsics::{Evaluator, Intrinsic, Number};
pub use lowering::{AnyOp, Library, Lowering, NumberType};
pub use metadata::{Annotation, SourceLine, Subject};
pub use ops::views;
pub use options::PassOption;
pub use planish_abi::Op;
pub use registry::{Features, Hook, Lint, Pass, Registry, Target};
pub use spirv;
pub use types::TypeKind;

#[doc(hidden)]
pub mod private {
    pub use crate::boundary::register;
    pub use planish_abi::{ABI_VERSION, Host, Registrar};
}

/// Makes this library a plugin. It takes a function of a [`Registry`], which runs once when the
/// plugin is loaded.
#[macro_export]
macro_rules! plugin {
    ($register:path) => {
        #[doc(hidden)]
        #[unsafe(no_mangle)]
        pub extern "C" fn planish_plugin_abi() -> u32 {
            $crate::private::ABI_VERSION
        }

        /// The plugin's way in, for Planish and for `planish_sdk::testing`.
        ///
        /// # Safety
        /// Only a host may call it, with its own table and registrar.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn planish_plugin_register(
            host: *const $crate::private::Host,
            registrar: *mut $crate::private::Registrar,
        ) {
            let register: fn(&mut $crate::Registry) = $register;
            // SAFETY: the caller is a host.
            unsafe { $crate::private::register(host, registrar, register) }
        }
    };
}
