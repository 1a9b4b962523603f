//! The table of functions that the host gives a plugin.

use crate::records::*;
use core::ffi::c_char;

/// The host's functions. The table is good for the life of the process.
#[repr(C)]
#[derive(Debug)]
pub struct Host {
    /// The size of the host's table in bytes.
    pub size: usize,
    /// The newest version of the ABI that the host has.
    pub abi_version: u32,

    /// Registers a pass.
    pub add_pass: unsafe extern "C" fn(registrar: *mut Registrar, pass: *const Pass),
    /// Gives an option to a pass that this plugin has registered.
    pub add_option: unsafe extern "C" fn(registrar: *mut Registrar, option: *const PassOption),
    /// Registers a pipeline that pipeline text can use by name.
    pub add_pipeline: unsafe extern "C" fn(registrar: *mut Registrar, pipeline: *const Pipeline),
    /// Registers a target.
    pub add_target: unsafe extern "C" fn(registrar: *mut Registrar, target: *const Target),
    /// Registers a lint rule.
    pub add_lint: unsafe extern "C" fn(registrar: *mut Registrar, lint: *const Lint),
    /// Makes the loading fail.
    pub refuse: unsafe extern "C" fn(registrar: *mut Registrar, reason: *const c_char),

    /// The value of an option of the running pass.
    pub option: unsafe extern "C" fn(cx: *mut Context, name: *const c_char) -> f64,
    /// Reports a PLANISH_WARNING or a PLANISH_ERROR, on the source line of `value` if there is one.
    /// `help` may be NULL.
    pub report: unsafe extern "C" fn(
        cx: *mut Context,
        level: u32,
        value: Handle,
        message: *const c_char,
        help: *const c_char,
    ),
    /// Whether the call has not failed so far.
    pub is_ok: unsafe extern "C" fn(cx: *mut Context) -> u32,
    /// The index, among the target's formats, of the one that the writer is asked for.
    pub format: unsafe extern "C" fn(cx: *mut Context) -> u32,
    /// Adds to the writer's output.
    pub emit: unsafe extern "C" fn(cx: *mut Context, bytes: *const u8, count: usize),
    /// The module's preshader, with handles of its own, or NULL.
    pub preshader: unsafe extern "C" fn(cx: *mut Context) -> *mut Context,
    /// The module as IR text.
    pub text: unsafe extern "C" fn(cx: *mut Context) -> *const c_char,

    /// Fills `info` for the module as it is now.
    pub module_info: unsafe extern "C" fn(cx: *mut Context, info: *mut ModuleInfo),
    /// The name of the SPIR-V extension at `index`.
    pub extension: unsafe extern "C" fn(cx: *mut Context, index: u32) -> *const c_char,
    /// Fills `entry` for the entry point at `index`.
    pub entry_point: unsafe extern "C" fn(cx: *mut Context, index: u32, entry: *mut EntryPoint),
    /// Fills `mode` for the execution mode at `index`.
    pub mode: unsafe extern "C" fn(cx: *mut Context, index: u32, mode: *mut Annotation),
    /// Declares a SPIR-V capability, unless the module has it.
    pub add_capability: unsafe extern "C" fn(cx: *mut Context, capability: u32),
    /// Declares a SPIR-V extension, unless the module has it.
    pub add_extension: unsafe extern "C" fn(cx: *mut Context, name: *const c_char),
    /// Replaces an entry point, or adds one where `index` is their count. NULL removes it.
    pub set_entry_point:
        unsafe extern "C" fn(cx: *mut Context, index: u32, entry: *const EntryPoint),
    /// Replaces an execution mode, or adds one where `index` is their count. NULL removes it.
    pub set_mode: unsafe extern "C" fn(cx: *mut Context, index: u32, mode: *const Annotation),

    /// The instructions that have one of `ops`, or with an empty list all, in program order. `root`
    /// is a function, a block or a construct, or 0 for the whole module.
    pub find: unsafe extern "C" fn(cx: *mut Context, root: Handle, ops: List) -> List,
    /// The same instructions, each as its handle, op, type, flags, count of operands and then those
    /// operands. For a pass that reads many, this is faster than a call for each.
    pub scan: unsafe extern "C" fn(cx: *mut Context, root: Handle, ops: List) -> List,
    /// The first instruction of a block. Given an instruction, the one after it. 0 at the end.
    pub next: unsafe extern "C" fn(cx: *mut Context, value: Handle) -> Handle,
    /// The last instruction of a block. Given an instruction, the one before it. 0 at the start.
    pub previous: unsafe extern "C" fn(cx: *mut Context, value: Handle) -> Handle,
    /// Whether a handle is good. A bad one is no error here.
    pub is_live: unsafe extern "C" fn(cx: *mut Context, handle: Handle) -> u32,
    /// A PLANISH_OP_ constant, or an op that is newer than this header.
    pub op: unsafe extern "C" fn(cx: *mut Context, value: Handle) -> u32,
    /// Fills `info` for an op.
    pub op_info: unsafe extern "C" fn(cx: *mut Context, op: u32, info: *mut OpInfo),
    /// The type of a value. For a function it is the type that it returns.
    pub type_of: unsafe extern "C" fn(cx: *mut Context, value: Handle) -> Handle,
    /// The operand at `index`. A function's operand is its body, and a block's are its parameters.
    pub operand: unsafe extern "C" fn(cx: *mut Context, value: Handle, index: u32) -> Handle,
    /// Copies up to `room` operands to `out`, and gives how many there are.
    pub operands:
        unsafe extern "C" fn(cx: *mut Context, value: Handle, out: *mut Handle, room: usize) -> u32,
    /// The PLANISH_FLAG_ bits of a value.
    pub flags: unsafe extern "C" fn(cx: *mut Context, value: Handle) -> u32,
    /// The empty block that a construct's exits go to. Its parameters are the construct's results.
    pub merge: unsafe extern "C" fn(cx: *mut Context, construct: Handle) -> Handle,
    /// The block that a jump goes to.
    pub target: unsafe extern "C" fn(cx: *mut Context, jump: Handle) -> Handle,
    /// The block of a parameter, or the construct or the function of a block.
    pub owner: unsafe extern "C" fn(cx: *mut Context, value: Handle) -> Handle,

    /// Fills `info` for a type.
    pub type_info: unsafe extern "C" fn(cx: *mut Context, ty: Handle, info: *mut TypeInfo),
    /// The type that fits `info`. A struct or an opaque type is new each time.
    pub make_type: unsafe extern "C" fn(cx: *mut Context, info: *const TypeInfo) -> Handle,

    /// The bits of a scalar constant, or the word of a literal.
    pub bits: unsafe extern "C" fn(cx: *mut Context, value: Handle) -> u64,
    /// Gives a scalar, vector or matrix constant's lanes to `out`, which has room for 16, and says
    /// how many they are. Any other value has none.
    pub numbers: unsafe extern "C" fn(cx: *mut Context, value: Handle, out: *mut f64) -> u32,
    /// The contents of a text, a string or an import.
    pub string: unsafe extern "C" fn(cx: *mut Context, value: Handle) -> *const c_char,
    /// The scalar, vector or matrix constant that has these bits in each lane.
    pub make_bits: unsafe extern "C" fn(cx: *mut Context, ty: Handle, bits: u64) -> Handle,
    /// The scalar, vector or matrix constant that has the nearest to `number` in each lane.
    pub make_number: unsafe extern "C" fn(cx: *mut Context, ty: Handle, number: f64) -> Handle,
    /// A PLANISH_OP_COMPOSITE of these constants, or with no parts a PLANISH_OP_NULL, a
    /// PLANISH_OP_UNDEF or a PLANISH_OP_TYPE.
    pub make_constant:
        unsafe extern "C" fn(cx: *mut Context, op: u32, ty: Handle, parts: List) -> Handle,
    /// An operand that is a plain word: an index, a mask or an opcode.
    pub make_literal: unsafe extern "C" fn(cx: *mut Context, word: u32) -> Handle,
    /// A PLANISH_OP_TEXT, a PLANISH_OP_STRING or a PLANISH_OP_IMPORT.
    pub make_string: unsafe extern "C" fn(cx: *mut Context, op: u32, text: *const c_char) -> Handle,

    /// Adds an instruction before `anchor`, on its line and with its EXACT, RELAXED and NON_UNIFORM
    /// flags. A block as the anchor means its end, and 0 means the module's globals. A `ty` of 0
    /// means the one that the operands imply, or void. A construct takes blocks from make_block.
    pub insert: unsafe extern "C" fn(
        cx: *mut Context,
        anchor: Handle,
        op: u32,
        ty: Handle,
        operands: List,
    ) -> Handle,
    /// Adds a jump to a merge, to a continuing block or to a loop's body, with a value for each of
    /// that block's parameters.
    pub insert_jump: unsafe extern "C" fn(
        cx: *mut Context,
        anchor: Handle,
        block: Handle,
        operands: List,
    ) -> Handle,
    /// An empty block, to be the operand of a new construct.
    pub make_block: unsafe extern "C" fn(cx: *mut Context) -> Handle,
    /// A function with an empty body, and a parameter for each of the `parameters` types.
    pub make_function:
        unsafe extern "C" fn(cx: *mut Context, returns: Handle, parameters: List) -> Handle,
    /// Appends a parameter to a block. The jumps to the block, or the calls of its function, need
    /// an operand for it.
    pub add_parameter: unsafe extern "C" fn(cx: *mut Context, block: Handle, ty: Handle) -> Handle,
    /// Copies an instruction, with everything nested in it, to before `anchor`.
    pub copy: unsafe extern "C" fn(cx: *mut Context, inst: Handle, anchor: Handle) -> Handle,
    /// Moves an instruction to before `anchor`.
    pub move_to: unsafe extern "C" fn(cx: *mut Context, inst: Handle, anchor: Handle),
    /// Makes every user of `old` use `by`. An instruction is removed too, and takes constant time.
    pub replace: unsafe extern "C" fn(cx: *mut Context, old: Handle, by: Handle),
    /// Removes an instruction, a parameter, a global variable or a function.
    pub remove: unsafe extern "C" fn(cx: *mut Context, value: Handle),
    /// Replaces the operands of an instruction or a global. A construct can be given only its own
    /// blocks.
    pub set_operands: unsafe extern "C" fn(cx: *mut Context, value: Handle, operands: List),
    /// Replaces the type of an instruction, a parameter, a global or a function.
    pub set_type: unsafe extern "C" fn(cx: *mut Context, value: Handle, ty: Handle),
    /// Replaces the PLANISH_FLAG_ bits of an instruction, a parameter, a global or a function.
    pub set_flags: unsafe extern "C" fn(cx: *mut Context, value: Handle, flags: u32),

    /// The author's name for a value, a type or a member of a struct, or NULL. A function's has no
    /// parameter types.
    pub name: unsafe extern "C" fn(cx: *mut Context, subject: Handle, member: u32) -> *const c_char,
    /// Names a value, a type or a member of a struct.
    pub set_name:
        unsafe extern "C" fn(cx: *mut Context, subject: Handle, member: u32, name: *const c_char),
    /// Says whether there is a decoration at `index`, and if so gives it.
    pub decoration: unsafe extern "C" fn(
        cx: *mut Context,
        subject: Handle,
        member: u32,
        index: u32,
        decoration: *mut Annotation,
    ) -> u32,
    /// Adds a decoration, unless its subject has an equal one. Constants and shared types take
    /// none.
    pub decorate: unsafe extern "C" fn(cx: *mut Context, decoration: *const Annotation),
    /// Removes the decorations of one kind.
    pub undecorate: unsafe extern "C" fn(cx: *mut Context, subject: Handle, member: u32, kind: u32),
    /// Says whether a value has a source line, and if so gives it.
    pub source_line:
        unsafe extern "C" fn(cx: *mut Context, value: Handle, line: *mut SourceLine) -> u32,
    /// Gives a value its source line. NULL removes it.
    pub set_source_line:
        unsafe extern "C" fn(cx: *mut Context, value: Handle, line: *const SourceLine),

    /// Whether fast math lets a rewrite change this instruction's value.
    pub may_change: unsafe extern "C" fn(cx: *mut Context, inst: Handle) -> u32,
    /// The instructions that use a value, once for each use. Edits keep this true, at little cost.
    pub users: unsafe extern "C" fn(cx: *mut Context, value: Handle) -> List,
    /// Whether a value is the same for a whole draw, and a preshader could work it out. This and the
    /// three after it need a valid module. This one looks at all of it again after any edit: ask
    /// first, and then edit.
    pub is_uniform: unsafe extern "C" fn(cx: *mut Context, value: Handle) -> u32,
    /// Whether an instruction has no effect and cannot fault, with the operands that it has.
    pub is_speculatable: unsafe extern "C" fn(cx: *mut Context, inst: Handle) -> u32,
    /// Whether the memory behind two pointers may overlap.
    pub may_alias: unsafe extern "C" fn(cx: *mut Context, a: Handle, b: Handle) -> u32,
    /// The functions that can run, each after those that it calls.
    pub callees_first: unsafe extern "C" fn(cx: *mut Context) -> List,
}
