//! The functions that version 2 adds to the host's table.

use crate::Host;
use crate::backends::*;
use crate::records::*;
use core::ffi::c_char;

/// The whole table of a host whose `abi_version` is at least 2. A pointer to its [`Host`] points to this.
///
/// The C header has the two as one struct. In Rust a field more would break each literal of `Host`.
#[repr(C)]
#[derive(Debug)]
pub struct Host2 {
    /// The functions of version 1.
    pub version_1: Host,

    /// Gives a text or a file option to a pass that this plugin has registered. This and all that follow
    /// are from version 2.
    pub add_text_option: unsafe extern "C" fn(registrar: *mut Registrar, option: *const TextOption),
    /// Says that a pass runs exactly once, however often a pipeline names it or reaches its hook. If it
    /// is hooked, it also runs in a pipeline that lacks the hook.
    pub run_once: unsafe extern "C" fn(registrar: *mut Registrar, pass: *const c_char),
    /// Says that a pass makes a file beside each shader, named as that is with a dot and `suffix`.
    pub add_side_output:
        unsafe extern "C" fn(registrar: *mut Registrar, pass: *const c_char, suffix: *const c_char),
    /// Registers an op.
    pub add_intrinsic: unsafe extern "C" fn(registrar: *mut Registrar, intrinsic: *const Intrinsic),
    /// Registers a library of helper functions.
    pub add_library: unsafe extern "C" fn(registrar: *mut Registrar, library: *const Library),
    /// Gives a lowering to a target. Those for one op are tried in the order that they are given.
    pub add_lowering: unsafe extern "C" fn(registrar: *mut Registrar, lowering: *const Lowering),

    /// The value of a text option. For a file option it is the text of the file, as UTF-8 with line
    /// feeds however it was saved, or NULL if none is given.
    pub text_option: unsafe extern "C" fn(cx: *mut Context, name: *const c_char) -> *const c_char,
    /// The bytes of the file of an option. They are NULL if none is given.
    pub file_option: unsafe extern "C" fn(cx: *mut Context, name: *const c_char) -> Bytes,
    /// Adds to a side output that the running pass has declared.
    pub write_side_output:
        unsafe extern "C" fn(cx: *mut Context, suffix: *const c_char, bytes: Bytes),
    /// Takes a SPIR-V capability away. The host declares it again if the module still needs it.
    pub remove_capability: unsafe extern "C" fn(cx: *mut Context, capability: u32),
    /// All operands of a value.
    pub operand_list: unsafe extern "C" fn(cx: *mut Context, value: Handle) -> List,

    /// Declares a buffer, with its block, its layout and its binding, and gives its variable.
    pub add_buffer: unsafe extern "C" fn(cx: *mut Context, buffer: *const Buffer) -> Handle,
    /// Reads a built-in input, by SPIR-V's number for it, before `anchor`. It is declared unless the
    /// module has it. Integers are unsigned.
    pub load_built_in:
        unsafe extern "C" fn(cx: *mut Context, anchor: Handle, built_in: u32) -> Handle,
    /// Adds an `if` with no results before `anchor`, and gives the anchor for what is to run when
    /// `condition` holds.
    pub insert_if:
        unsafe extern "C" fn(cx: *mut Context, anchor: Handle, condition: Handle) -> Handle,
    /// Replaces an instruction by an `if` that runs a copy of it when `condition` holds. Gives what its
    /// users then have: its result, or else `otherwise`. Both are 0 if it has no result.
    pub make_conditional: unsafe extern "C" fn(
        cx: *mut Context,
        inst: Handle,
        condition: Handle,
        otherwise: Handle,
    ) -> Handle,
    /// Adds an instruction of a plugin's op before `anchor`.
    pub insert_intrinsic: unsafe extern "C" fn(
        cx: *mut Context,
        anchor: Handle,
        name: *const c_char,
        operands: List,
    ) -> Handle,
    /// A new function with the name, the parameters and the code of another.
    pub clone_function: unsafe extern "C" fn(cx: *mut Context, function: Handle) -> Handle,
    /// Copies a function of a library into the module, with all that it uses, unless this call of the
    /// plugin has done so already.
    pub link: unsafe extern "C" fn(
        cx: *mut Context,
        library: *const c_char,
        name: *const c_char,
    ) -> Handle,
    /// Links the overload that fits the arguments, and calls it before `anchor`. Give a value for an `in`
    /// parameter, and a variable for an `out` one.
    pub call_helper: unsafe extern "C" fn(
        cx: *mut Context,
        anchor: Handle,
        library: *const c_char,
        name: *const c_char,
        arguments: List,
    ) -> Handle,

    /// The block of an instruction. Edits keep this and the three after it true, at little cost.
    pub block_of: unsafe extern "C" fn(cx: *mut Context, inst: Handle) -> Handle,
    /// The innermost loop around an instruction, or 0.
    pub loop_of: unsafe extern "C" fn(cx: *mut Context, inst: Handle) -> Handle,
    /// The function of an instruction.
    pub function_of: unsafe extern "C" fn(cx: *mut Context, inst: Handle) -> Handle,
    /// Whether `value` is `inst`, or comes before it in its block or in one around it, or belongs to no
    /// function.
    pub dominates: unsafe extern "C" fn(cx: *mut Context, value: Handle, inst: Handle) -> u32,
    /// How often a loop goes round before one of its tests ends it, up to 65,536, or
    /// PLANISH_UNKNOWN_TRIPS. Another exit may end it sooner. This and those after it need a valid
    /// module, and see through no variable: ask after `promote`.
    pub trip_count: unsafe extern "C" fn(cx: *mut Context, construct: Handle) -> u32,
    /// Fills `range` for a scalar integer where `user` has it as an operand, or with 0 where it is
    /// defined. This and those after it look at the whole module again after any edit.
    pub range: unsafe extern "C" fn(
        cx: *mut Context,
        value: Handle,
        user: Handle,
        is_signed: u32,
        range: *mut Range,
    ),
    /// Whether a value may differ within a group, which is a PLANISH_WITHIN_ constant.
    pub varies: unsafe extern "C" fn(cx: *mut Context, value: Handle, within: u32) -> u32,
    /// Whether only a part of such a group may run an instruction.
    pub is_divergent: unsafe extern "C" fn(cx: *mut Context, inst: Handle, within: u32) -> u32,
}

impl core::ops::Deref for Host2 {
    type Target = Host;

    #[inline]
    fn deref(&self) -> &Host {
        &self.version_1
    }
}
