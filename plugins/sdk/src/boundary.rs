//! The calls between the plugin and its host.

#![allow(unsafe_code)]

use crate::{Error, Evaluator, Number, Registry, Result};
use planish_abi as abi;
use std::ffi::{CStr, CString, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

macro_rules! handles {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(transparent)]
        pub struct $name(pub(crate) abi::Handle);

        impl $name {
            /// A dense index for side tables.
            #[inline]
            pub fn index(self) -> usize {
                (self.0 & abi::INDEX_MASK) as usize
            }
        }

        // SAFETY: it is a transparent `u32`.
        unsafe impl Word for $name {}
    )*};
}

handles! {
    /// An instruction, a constant, a global, a parameter, a block or a function. It is good until
    /// the pass returns, or until what it names is removed or replaced.
    Value
    /// Two types are the same exactly when these are equal.
    Type
}

/// What the ABI's lists hold.
///
/// # Safety
/// It must have the layout of a `u32`, and be valid with any bits.
pub(crate) unsafe trait Word {}

// SAFETY: it is one.
unsafe impl Word for u32 {}

/// The shader that a pass, a writer or a rule has been given. It lives in the host, and so is edited
/// through a shared reference.
#[derive(Debug)]
pub struct Module {
    pub(crate) host: &'static abi::Host2,
    pub(crate) cx: *mut abi::Context,
}

/// Calls a function of the host, on a [`Module`] or a [`Registry`]. A pointer among the arguments
/// must be good until the statement ends.
macro_rules! call {
    ($this:expr, $name:ident($($arg:expr),*)) => {{
        #[allow(unsafe_code, clippy::macro_metavars_in_unsafe)]
        // SAFETY: `cx` is the running call's, and the host checks all but the pointers.
        let result = unsafe { ($this.host.$name)($this.cx, $($arg),*) };
        result
    }};
}

/// One of the ABI's structs, with its size.
macro_rules! record {
    ($name:ident { $($field:ident $(: $value:expr)?),* $(,)? }) => {{
        #[allow(clippy::needless_update)]
        let record = planish_abi::$name { size: size_of::<planish_abi::$name>(), $($field $(: $value)?,)* ..Default::default() };
        record
    }};
}

pub(crate) use {call, record};

/// C's strings end at a NUL, so this one does too.
pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.split('\0').next().unwrap_or_default()).unwrap_or_default()
}

#[inline]
pub(crate) fn list<T: Word>(items: &[T]) -> abi::List {
    abi::List { items: items.as_ptr().cast(), count: items.len() }
}

pub(crate) fn bytes(items: &[u8]) -> abi::Bytes {
    abi::Bytes { items: items.as_ptr(), count: items.len() }
}

impl Module {
    /// Bytes that the host has given.
    pub(crate) fn file(&self, bytes: abi::Bytes) -> Option<&[u8]> {
        // SAFETY: as for a list.
        (!bytes.items.is_null())
            .then(|| unsafe { std::slice::from_raw_parts(bytes.items, bytes.count) })
    }

    /// A list that the host has given.
    #[inline]
    pub(crate) fn slice<T: Word>(&self, list: abi::List) -> &[T] {
        match list.count {
            0 => &[],
            // SAFETY: the host keeps it until the call returns, which `self` does not outlive.
            count => unsafe { std::slice::from_raw_parts(list.items.cast(), count) },
        }
    }

    /// A string that the host has given.
    pub(crate) fn str(&self, text: *const c_char) -> Option<&str> {
        // SAFETY: as for a list.
        (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })?.to_str().ok()
    }
}

fn caught(work: impl FnOnce() -> Result) -> Result {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        Err(Error::new(format!(
            "it panicked: {}",
            text.or(payload.downcast_ref().copied()).unwrap_or("no message")
        )))
    })
}

pub(crate) type Work = Box<dyn Fn(&Module) -> Result + Send + Sync>;

/// The callback and the user data that run `work`. They live as long as the process.
pub(crate) fn callback(host: &'static abi::Host2, work: Work) -> (abi::Callback, *mut c_void) {
    unsafe extern "C" fn run(cx: *mut abi::Context, user: *mut c_void) {
        // SAFETY: the host gives back the pointer that was registered, which is never freed.
        let (host, work) = unsafe { &*user.cast::<(&'static abi::Host2, Work)>() };
        let m = Module { host, cx };
        if let Err(error) = caught(|| work(&m)) {
            m.report(abi::ERROR, &error);
        }
    }
    (Some(run), Box::into_raw(Box::new((host, work))).cast())
}

pub(crate) type HookWork = Box<dyn Fn(&Module, Value) -> Result + Send + Sync>;

/// The same for the hook of a lowering.
pub(crate) fn hook_callback(
    host: &'static abi::Host2,
    work: HookWork,
) -> (abi::LoweringHook, *mut c_void) {
    unsafe extern "C" fn run(cx: *mut abi::Context, inst: abi::Handle, user: *mut c_void) {
        // SAFETY: the host gives back the pointer that was registered, which is never freed.
        let (host, work) = unsafe { &*user.cast::<(&'static abi::Host2, HookWork)>() };
        let m = Module { host, cx };
        if let Err(error) = caught(|| work(&m, Value(inst))) {
            m.report(abi::ERROR, &error);
        }
    }
    (Some(run), Box::into_raw(Box::new((host, work))).cast())
}

/// The same for an evaluator. One that panics leaves the result undefined.
pub(crate) fn evaluator(work: Evaluator) -> (abi::Evaluator, *mut c_void) {
    unsafe extern "C" fn run(
        operands: *const abi::Number,
        count: usize,
        result: *mut abi::Number,
        user: *mut c_void,
    ) -> u32 {
        // SAFETY: the host gives back the pointer that was registered, and that many numbers, which a
        // `Number` is a transparent form of.
        let (work, operands, result) = unsafe {
            let operands = std::slice::from_raw_parts(operands.cast::<Number>(), count);
            (*user.cast::<Evaluator>(), operands, &mut *result.cast::<Number>())
        };
        catch_unwind(AssertUnwindSafe(|| work(operands, result))).unwrap_or(false).into()
    }
    (Some(run), Box::into_raw(Box::new(work)).cast())
}

/// # Safety
/// The pointers must be those that a host gave to `planish_plugin_register`.
pub unsafe fn register(
    host: *const abi::Host,
    cx: *mut abi::Registrar,
    register: fn(&mut Registry),
) {
    // SAFETY: the table lives as long as the process, and the host has checked our version.
    let mut registry = Registry { host: unsafe { &*host.cast() }, cx };
    let outcome = caught(|| {
        register(&mut registry);
        Ok(())
    });
    if let Err(error) = outcome {
        registry.refuse(&error.message);
    }
}
