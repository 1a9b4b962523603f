//! The table of host functions. Each turns raw pointers into safe arguments, calls the method of
//! its name, and keeps errors and panics from crossing into the plugin.

#![allow(unsafe_code)]

use crate::errors::misuse;
use crate::registrar::Registrar;
use crate::session::Session;
use planish_abi::{self as abi, Handle, List};
use planish_ir::Result;
use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A plugin's function, with its own data.
#[derive(Clone, Copy, Debug)]
pub struct Callback {
    function: unsafe extern "C" fn(*mut abi::Context, *mut c_void),
    user: *mut c_void,
}

// SAFETY: the ABI says that a callback may be called on any thread, and on several at once.
unsafe impl Send for Callback {}
// SAFETY: as above.
unsafe impl Sync for Callback {}

impl Callback {
    pub fn call(self, session: &mut Session) {
        // SAFETY: a plugin registered the pair, and the session outlives the call.
        unsafe { (self.function)(std::ptr::from_mut(session).cast(), self.user) }
    }
}

/// The hook of a lowering, with its own data.
#[derive(Clone, Copy, Debug)]
pub struct HookCallback {
    function: unsafe extern "C" fn(*mut abi::Context, Handle, *mut c_void),
    user: *mut c_void,
}

// SAFETY: as for a `Callback`.
unsafe impl Send for HookCallback {}
// SAFETY: as above.
unsafe impl Sync for HookCallback {}

impl HookCallback {
    pub fn call(self, session: &mut Session, inst: Handle) {
        // SAFETY: a plugin registered the pair, and the session outlives the call.
        unsafe { (self.function)(std::ptr::from_mut(session).cast(), inst, self.user) }
    }
}

/// The evaluator of a plugin's op, with its own data.
#[derive(Clone, Copy, Debug)]
pub struct Evaluator {
    function: unsafe extern "C" fn(*const abi::Number, usize, *mut abi::Number, *mut c_void) -> u32,
    user: *mut c_void,
}

// SAFETY: as for a `Callback`.
unsafe impl Send for Evaluator {}
// SAFETY: as above.
unsafe impl Sync for Evaluator {}

impl Evaluator {
    pub fn call(self, operands: &[abi::Number], result: &mut abi::Number) -> bool {
        // SAFETY: a plugin registered the pair, and the numbers outlive the call.
        unsafe { (self.function)(operands.as_ptr(), operands.len(), result, self.user) != 0 }
    }
}

/// A struct whose first field is its size.
///
/// # Safety
/// It must be `repr(C)`, start with a `usize`, and be valid with any of its bytes zero.
pub unsafe trait Growable: Copy + Default {}

macro_rules! growable {
    ($($name:ident),*) => {$(
        // SAFETY: the ABI declares it so, of numbers, raw pointers and optional functions.
        unsafe impl Growable for abi::$name {}
    )*};
}

growable!(OpInfo, TypeInfo, ModuleInfo, EntryPoint, Annotation, SourceLine);
growable!(Pass, PassOption, Pipeline, Target, Lint);
growable!(TextOption, Intrinsic, Library, Lowering, Buffer, Range);

/// How many bytes of a struct both sides know.
///
/// # Safety
/// `record` must point to a struct of the ABI.
unsafe fn shared_size<T: Growable>(record: *const T) -> Result<usize> {
    // SAFETY: the struct starts with its size.
    match unsafe { record.cast::<usize>().read() } {
        size if size <= size_of::<usize>() => Err(misuse("gave a struct whose `size` is not set")),
        size => Ok(size.min(size_of::<T>())),
    }
}

/// A struct that the plugin has given. Its strings and lists are good for the call.
pub struct Given<T>(T);

impl<T> std::ops::Deref for Given<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// Each method takes a function that picks a field, so that the pointer is the plugin's own.
impl<T> Given<T> {
    pub fn text(&self, field: fn(&T) -> *const c_char) -> Result<Option<&str>> {
        // SAFETY: the ABI has the plugin give NULL or a string here.
        unsafe { field(&self.0).lift() }
    }

    pub fn list(&self, field: fn(&T) -> List) -> Result<&[u32]> {
        // SAFETY: the ABI has the plugin give a list here.
        unsafe { field(&self.0).lift() }
    }

    pub fn callback(&self, fields: fn(&T) -> (abi::Callback, *mut c_void)) -> Option<Callback> {
        let (function, user) = fields(&self.0);
        Some(Callback { function: function?, user })
    }
}

impl Given<abi::Library> {
    pub fn source(&self) -> Result<&[u8]> {
        // SAFETY: the ABI has the plugin give bytes here.
        unsafe { self.0.source.lift() }
    }
}

impl Given<abi::Lowering> {
    pub fn hook(&self) -> Option<HookCallback> {
        Some(HookCallback { function: self.0.hook?, user: self.0.user })
    }
}

impl Given<abi::Intrinsic> {
    pub fn evaluator(&self) -> Option<Evaluator> {
        Some(Evaluator { function: self.0.evaluate?, user: self.0.user })
    }
}

/// A struct that the plugin wants filled, and how many bytes of it.
pub struct Wanted<T>(*mut T, usize);

impl<T: Growable> Wanted<T> {
    /// The plugin's `size` stays as it is.
    pub fn fill(self, record: T) {
        let skip = size_of::<usize>();
        // SAFETY: both structs have at least this many bytes, which is more than `skip`.
        unsafe {
            let from = (&raw const record).cast::<u8>().add(skip);
            self.0.cast::<u8>().add(skip).copy_from_nonoverlapping(from, self.1 - skip);
        }
    }
}

/// An argument as it crosses the boundary.
trait Lift<'a> {
    type Safe;

    /// # Safety
    /// A pointer must be NULL, or good for `'a`.
    unsafe fn lift(self) -> Result<Self::Safe>;
}

macro_rules! plain {
    ($($ty:ty),*) => {$(
        impl Lift<'_> for $ty {
            type Safe = $ty;

            #[inline]
            unsafe fn lift(self) -> Result<$ty> {
                Ok(self)
            }
        }
    )*};
}

plain!(u32, u64, f64);

impl<'a> Lift<'a> for *const c_char {
    type Safe = Option<&'a str>;

    unsafe fn lift(self) -> Result<Self::Safe> {
        // SAFETY: the caller vouches for a pointer that is not NULL.
        let text = (!self.is_null()).then(|| unsafe { CStr::from_ptr(self) }.to_str());
        text.transpose().map_err(|_| misuse("gave a string that is not UTF-8"))
    }
}

/// # Safety
/// `items` must be NULL, or point to `count` of them for `'a`.
#[inline]
unsafe fn slice<'a, T>(items: *const T, count: usize) -> Result<&'a [T]> {
    match (count, items.is_null()) {
        (0, _) => Ok(&[]),
        (_, true) => Err(misuse("gave NULL for a list that is not empty")),
        // SAFETY: the caller vouches for it.
        _ => Ok(unsafe { std::slice::from_raw_parts(items, count) }),
    }
}

impl<'a> Lift<'a> for List {
    type Safe = &'a [u32];

    #[inline]
    unsafe fn lift(self) -> Result<Self::Safe> {
        // SAFETY: the caller vouches for it.
        unsafe { slice(self.items, self.count) }
    }
}

impl<'a> Lift<'a> for abi::Bytes {
    type Safe = &'a [u8];

    unsafe fn lift(self) -> Result<Self::Safe> {
        // SAFETY: the caller vouches for it.
        unsafe { slice(self.items, self.count) }
    }
}

macro_rules! records {
    ($($name:ident),*) => {$(
        impl Lift<'_> for *const abi::$name {
            type Safe = Option<Given<abi::$name>>;

            unsafe fn lift(self) -> Result<Self::Safe> {
                if self.is_null() {
                    return Ok(None);
                }
                let mut record = abi::$name::default();
                // SAFETY: the plugin's struct has as many bytes as it says. The rest stay zero.
                unsafe { (&raw mut record).cast::<u8>().copy_from_nonoverlapping(self.cast(), shared_size(self)?) };
                Ok(Some(Given(record)))
            }
        }
    )*};
}

records!(TypeInfo, EntryPoint, Annotation, SourceLine, Pass, PassOption, Pipeline, Target, Lint);
records!(TextOption, Intrinsic, Library, Lowering, Buffer);

impl<T: Growable> Lift<'_> for *mut T {
    type Safe = Wanted<T>;

    unsafe fn lift(self) -> Result<Self::Safe> {
        if self.is_null() {
            return Err(misuse("gave NULL for a struct to fill"));
        }
        // SAFETY: the caller vouches for a pointer that is not NULL.
        Ok(Wanted(self, unsafe { shared_size(self) }?))
    }
}

/// The state behind a context or a registrar, which keeps the first error of a plugin's call.
pub trait ErrorSink {
    fn error(&mut self) -> &mut Option<planish_ir::Error>;
}

/// # Safety
/// `sink` must be NULL, or the one that the running callback was given.
#[inline]
unsafe fn serve<K: ErrorSink, T: Default>(
    sink: *mut K,
    name: &str,
    work: impl FnOnce(&mut K) -> Result<T>,
) -> T {
    // SAFETY: the caller vouches for it, and the host does not touch it during the callback.
    let Some(sink) = (unsafe { sink.as_mut() }) else { return T::default() };
    if sink.error().is_some() {
        return T::default();
    }
    let error = match catch_unwind(AssertUnwindSafe(|| work(sink))) {
        Ok(Ok(result)) => return result,
        Ok(Err(error)) => error,
        Err(_) => misuse("gave arguments that do not fit the module"),
    };
    let kind = error.kind();
    *sink.error() = Some(error.within(kind, format_args!("in `{name}`")));
    T::default()
}

/// Copies as many of `items` as there is `room` for, and counts them all.
///
/// # Safety
/// `out` must be NULL, or have that room.
#[inline]
unsafe fn copy_out<T>(items: impl ExactSizeIterator<Item = T>, out: *mut T, room: usize) -> u32 {
    let count = items.len();
    for (index, item) in items.take(if out.is_null() { 0 } else { room }).enumerate() {
        // SAFETY: the index is below `room`.
        unsafe { out.add(index).write(item) };
    }
    count as u32
}

unsafe extern "C" fn operands(
    cx: *mut abi::Context,
    value: Handle,
    out: *mut Handle,
    room: usize,
) -> u32 {
    // SAFETY: the ABI has the plugin give its context, and room for that many handles.
    unsafe {
        serve(cx.cast(), "operands", |session: &mut Session| {
            Ok(copy_out(session.operands(value)?, out, room))
        })
    }
}

unsafe extern "C" fn numbers(cx: *mut abi::Context, value: Handle, out: *mut f64) -> u32 {
    // SAFETY: the ABI has the plugin give its context, and room for 16 numbers.
    unsafe {
        serve(cx.cast(), "numbers", |session: &mut Session| {
            Ok(copy_out(session.numbers(value)?.into_iter(), out, 16))
        })
    }
}

unsafe extern "C" fn emit(cx: *mut abi::Context, bytes: *const u8, count: usize) {
    // SAFETY: the ABI has the plugin give its context, and that many bytes.
    unsafe { serve(cx.cast(), "emit", |session: &mut Session| session.emit(slice(bytes, count)?)) }
}

/// One of the host's structs of functions: the `fields`, and one that serves each method.
macro_rules! functions {
    (
        $table:ident { $($fields:tt)* }
        $($sink:ty as $raw:ty { $($name:ident($($arg:ident: $ty:ty),*) $(-> $result:ty)?;)* })*
    ) => {
        abi::$table {
            $($fields)*
            $($($name: {
                unsafe extern "C" fn $name(sink: *mut $raw, $($arg: $ty),*) $(-> $result)? {
                    // SAFETY: the ABI has the plugin give what its callback was given, and pointers
                    // that are good for the call.
                    unsafe { serve(sink.cast(), stringify!($name), |sink: &mut $sink| sink.$name($($arg.lift()?),*)) }
                }
                $name
            },)*)*
        }
    };
}

macro_rules! table {
    (version_1 { $($first:tt)* } version_2 { $($second:tt)* }) => {
        pub static HOST: abi::Host2 = functions! {
            Host2 {
                version_1: functions! {
                    Host {
                        size: size_of::<abi::Host2>(),
                        abi_version: abi::ABI_VERSION,
                        operands,
                        numbers,
                        emit,
                    }
                    $($first)*
                },
            }
            $($second)*
        };
    };
}

type Text = *const c_char;

table! {
    version_1 {
        Registrar as abi::Registrar {
            add_pass(pass: *const abi::Pass);
            add_option(option: *const abi::PassOption);
            add_pipeline(pipeline: *const abi::Pipeline);
            add_target(target: *const abi::Target);
            add_lint(lint: *const abi::Lint);
            refuse(reason: Text);
        }
        Session as abi::Context {
            option(name: Text) -> f64;
            report(level: u32, value: Handle, message: Text, help: Text);
            is_ok() -> u32;
            format() -> u32;
            preshader() -> *mut abi::Context;
            text() -> Text;
            module_info(info: *mut abi::ModuleInfo);
            extension(index: u32) -> Text;
            entry_point(index: u32, entry: *mut abi::EntryPoint);
            mode(index: u32, mode: *mut abi::Annotation);
            add_capability(capability: u32);
            add_extension(name: Text);
            set_entry_point(index: u32, entry: *const abi::EntryPoint);
            set_mode(index: u32, mode: *const abi::Annotation);
            find(root: Handle, ops: List) -> List;
            scan(root: Handle, ops: List) -> List;
            next(value: Handle) -> Handle;
            previous(value: Handle) -> Handle;
            is_live(handle: Handle) -> u32;
            op(value: Handle) -> u32;
            op_info(op: u32, info: *mut abi::OpInfo);
            type_of(value: Handle) -> Handle;
            operand(value: Handle, index: u32) -> Handle;
            flags(value: Handle) -> u32;
            merge(construct: Handle) -> Handle;
            target(jump: Handle) -> Handle;
            owner(value: Handle) -> Handle;
            type_info(ty: Handle, info: *mut abi::TypeInfo);
            make_type(info: *const abi::TypeInfo) -> Handle;
            bits(value: Handle) -> u64;
            string(value: Handle) -> Text;
            make_bits(ty: Handle, bits: u64) -> Handle;
            make_number(ty: Handle, number: f64) -> Handle;
            make_constant(op: u32, ty: Handle, parts: List) -> Handle;
            make_literal(word: u32) -> Handle;
            make_string(op: u32, text: Text) -> Handle;
            insert(anchor: Handle, op: u32, ty: Handle, operands: List) -> Handle;
            insert_jump(anchor: Handle, block: Handle, operands: List) -> Handle;
            make_block() -> Handle;
            make_function(returns: Handle, parameters: List) -> Handle;
            add_parameter(block: Handle, ty: Handle) -> Handle;
            copy(inst: Handle, anchor: Handle) -> Handle;
            move_to(inst: Handle, anchor: Handle);
            replace(old: Handle, by: Handle);
            remove(value: Handle);
            set_operands(value: Handle, operands: List);
            set_type(value: Handle, ty: Handle);
            set_flags(value: Handle, flags: u32);
            name(subject: Handle, member: u32) -> Text;
            set_name(subject: Handle, member: u32, name: Text);
            decoration(subject: Handle, member: u32, index: u32, decoration: *mut abi::Annotation) -> u32;
            decorate(decoration: *const abi::Annotation);
            undecorate(subject: Handle, member: u32, kind: u32);
            source_line(value: Handle, line: *mut abi::SourceLine) -> u32;
            set_source_line(value: Handle, line: *const abi::SourceLine);
            may_change(inst: Handle) -> u32;
            users(value: Handle) -> List;
            is_uniform(value: Handle) -> u32;
            is_speculatable(inst: Handle) -> u32;
            may_alias(a: Handle, b: Handle) -> u32;
            callees_first() -> List;
        }
    }
    version_2 {
        Registrar as abi::Registrar {
            add_text_option(option: *const abi::TextOption);
            run_once(pass: Text);
            add_side_output(pass: Text, suffix: Text);
            add_intrinsic(intrinsic: *const abi::Intrinsic);
            add_library(library: *const abi::Library);
            add_lowering(lowering: *const abi::Lowering);
        }
        Session as abi::Context {
            text_option(name: Text) -> Text;
            file_option(name: Text) -> abi::Bytes;
            write_side_output(suffix: Text, bytes: abi::Bytes);
            remove_capability(capability: u32);
            operand_list(value: Handle) -> List;
            add_buffer(buffer: *const abi::Buffer) -> Handle;
            load_built_in(anchor: Handle, built_in: u32) -> Handle;
            insert_if(anchor: Handle, condition: Handle) -> Handle;
            make_conditional(inst: Handle, condition: Handle, otherwise: Handle) -> Handle;
            insert_intrinsic(anchor: Handle, name: Text, operands: List) -> Handle;
            clone_function(function: Handle) -> Handle;
            link(library: Text, name: Text) -> Handle;
            call_helper(anchor: Handle, library: Text, name: Text, arguments: List) -> Handle;
            block_of(inst: Handle) -> Handle;
            loop_of(inst: Handle) -> Handle;
            function_of(inst: Handle) -> Handle;
            dominates(value: Handle, inst: Handle) -> u32;
            trip_count(construct: Handle) -> u32;
            range(value: Handle, user: Handle, is_signed: u32, range: *mut abi::Range);
            varies(value: Handle, within: u32) -> u32;
            is_divergent(inst: Handle, within: u32) -> u32;
        }
    }
}
