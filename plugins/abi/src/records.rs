//! The handles, constants and structs that cross the boundary.

use core::ffi::{c_char, c_void};

/// One call of a pass, a writer or a lint rule, with its module.
pub struct Context {
    _private: (),
}

/// What a plugin registers with, while it is loaded.
pub struct Registrar {
    _private: (),
}

/// A value or a type; 0 is none. Instructions, constants, globals, parameters, blocks and functions
/// are all values. A handle is good until its call returns, or until what it names is removed.
pub type Handle = u32;

/// These bits of a handle are a dense index for side tables, and are the same in every run. Values
/// and types count apart. The other bits tell one call's handles from another's.
pub const INDEX_MASK: u32 = 0x00ffffff;

/// As a member's index: no member, but the value or the type itself.
pub const WHOLE: u32 = 0xffffffff;

/// Handles or numbers.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct List {
    /// The first item. It may be NULL if there are none.
    pub items: *const u32,
    /// How many items there are.
    pub count: usize,
}

/// `precise`: no rewrite may change its value.
pub const FLAG_EXACT: u32 = 1;
/// It may be worked out at medium precision.
pub const FLAG_RELAXED: u32 = 2;
/// It may differ between invocations, though it picks a resource.
pub const FLAG_NON_UNIFORM: u32 = 4;
/// The author wants this loop unrolled, this branch flattened or this function inlined.
pub const FLAG_EXPAND: u32 = 8;
/// The author wants this loop, branch or function left as it is.
pub const FLAG_KEEP: u32 = 16;
/// This call has no effect, and depends only on its operands.
pub const FLAG_PURE: u32 = 32;

/// Each lane of the result depends on the same lane of each vector operand, and on no other.
pub const PROP_LANEWISE: u32 = 1;
/// The two operands may change places.
pub const PROP_COMMUTATIVE: u32 = 2;
/// The operands alone decide the result.
pub const PROP_PURE: u32 = 4;
/// It may run where the program would not have run it, whatever its operands are.
pub const PROP_SPECULATABLE: u32 = 8;
/// It depends on which other invocations run it.
pub const PROP_CONVERGENT: u32 = 16;
/// It reads memory.
pub const PROP_READS: u32 = 32;
/// It writes memory, or has another effect that must stay.
pub const PROP_WRITES: u32 = 64;
/// It holds blocks.
pub const PROP_CONSTRUCT: u32 = 128;
/// It ends a block.
pub const PROP_TERMINATOR: u32 = 256;
/// It ends a block by going to another.
pub const PROP_JUMP: u32 = 512;

/// What the op table and the target say of an op.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct OpInfo {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// Its name in IR text.
    pub name: *const c_char,
    /// PLANISH_PROP_ bits.
    pub props: u32,
    /// The SPIR-V opcode that takes the same operands, or 0.
    pub opcode: u32,
    /// The instruction of GLSL.std.450 that takes the same operands, or 0.
    pub glsl: u32,
    /// Whether the target has it.
    pub is_leaf: u32,
    /// A rough time on the target, where one addition is 1.
    pub cost: u32,
}

/// The type of an instruction that has no result.
pub const TYPE_VOID: u32 = 1;
/// A boolean.
pub const TYPE_BOOL: u32 = 2;
/// A signed integer of `width` bits.
pub const TYPE_SINT: u32 = 3;
/// An unsigned integer of `width` bits.
pub const TYPE_UINT: u32 = 4;
/// A float of `width` bits.
pub const TYPE_FLOAT: u32 = 5;
/// A vector of `count` lanes of type `element`.
pub const TYPE_VECTOR: u32 = 6;
/// A matrix of `count` columns of type `element`.
pub const TYPE_MATRIX: u32 = 7;
/// An array of `element`, with a `length` and a `stride` if it has them.
pub const TYPE_ARRAY: u32 = 8;
/// A struct whose member types are `parts`.
pub const TYPE_STRUCT: u32 = 9;
/// A pointer to an `element` in `storage_class`.
pub const TYPE_POINTER: u32 = 10;
/// An image with texels of type `element`, which `image` describes.
pub const TYPE_IMAGE: u32 = 11;
/// A sampler.
pub const TYPE_SAMPLER: u32 = 12;
/// The image `element`, combined with a sampler.
pub const TYPE_SAMPLED_IMAGE: u32 = 13;
/// A type that the IR does not model.
pub const TYPE_OPAQUE: u32 = 14;

/// A type. The fields that its kind does not use are 0.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TypeInfo {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// A PLANISH_TYPE_ constant.
    pub kind: u32,
    /// The bits of an integer or a float.
    pub width: u32,
    /// The lanes of a vector, or the columns of a matrix.
    pub count: u32,
    /// A vector's lane, a matrix's column, an array's element, a pointer's pointee, an image's texel
    /// or a sampled image's image.
    pub element: Handle,
    /// An array's length: a constant or a specialization constant. A runtime array has none.
    pub length: Handle,
    /// The ArrayStride of an array or a pointer.
    pub stride: u32,
    /// A pointer's SPIR-V storage class.
    pub storage_class: u32,
    /// The operands of OpTypeImage after the texel: Dim, Depth, Arrayed, MS, Sampled and Format.
    pub image: [u32; 6],
    /// A struct's member types, or an opaque type's opcode and operands as values.
    pub parts: List,
}

/// The module as a whole, and the settings of the run.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct ModuleInfo {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// The name of the target.
    pub target: *const c_char,
    /// The minor version of SPIR-V 1.
    pub spirv_minor: u32,
    /// SPIR-V's addressing model.
    pub addressing: u32,
    /// SPIR-V's memory model.
    pub memory_model: u32,
    /// The index of every value so far is below this.
    pub value_count: u32,
    /// How many entry points there are.
    pub entry_point_count: u32,
    /// How many execution modes there are, over all entry points.
    pub mode_count: u32,
    /// How many SPIR-V extensions are declared.
    pub extension_count: u32,
    /// SPIR-V capabilities.
    pub capabilities: List,
    /// Every function.
    pub functions: List,
    /// Variables and specialization constants, each after its operands.
    pub globals: List,
}

/// A function that a pipeline stage can start at.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct EntryPoint {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// The name that the client API knows it by.
    pub name: *const c_char,
    /// SPIR-V's execution model.
    pub stage: u32,
    /// The function that it runs.
    pub function: Handle,
    /// The variables that the input listed.
    pub variables: List,
}

/// A SPIR-V execution mode, or a decoration.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Annotation {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// The function of a mode, or the value or the type of a decoration.
    pub subject: Handle,
    /// The member of a struct that is decorated, or PLANISH_WHOLE.
    pub member: u32,
    /// SPIR-V's number for it.
    pub kind: u32,
    /// Literals, text or declarations.
    pub operands: List,
}

/// A place in the shader's source.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct SourceLine {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// The name of the file.
    pub file: *const c_char,
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1, or 0 if it is not known.
    pub column: u32,
}

/// The level of a report after which the run goes on.
pub const WARNING: u32 = 1;
/// The level of a report that fails the shader. Nothing is written for it.
pub const ERROR: u32 = 2;

/// Runs a pass, a writer or a lint rule. Calls on several threads may overlap.
pub type Callback = Option<unsafe extern "C" fn(cx: *mut Context, user: *mut c_void)>;

/// Before the first pass of `O`, `Os` and `flatten`.
pub const HOOK_START: u32 = 1;
/// After their inlining.
pub const HOOK_INLINED: u32 = 2;
/// After their last optimization, and before what the target lacks is spelled out.
pub const HOOK_END: u32 = 4;

/// A pass to register. It must take any valid module, and leave a valid one.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Pass {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// Its name in pipeline text.
    pub name: *const c_char,
    /// One line for `planish passes`.
    pub summary: *const c_char,
    /// The function that edits a module.
    pub run: Callback,
    /// What `run` is given as `user`.
    pub user: *mut c_void,
    /// PLANISH_HOOK_ bits: where the built-in pipelines run it.
    pub hooks: u32,
}

/// A whole number from 0.
pub const OPTION_NUMBER: u32 = 1;
/// A finite 32-bit float.
pub const OPTION_REAL: u32 = 2;
/// One of a few words. The pass is given the word's index, and the first is the default.
pub const OPTION_CHOICE: u32 = 3;

/// Something that pipeline text can set, as in `my-pass<limit=4>`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct PassOption {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// The name of a pass that this plugin has registered.
    pub pass: *const c_char,
    /// Its name in pipeline text.
    pub name: *const c_char,
    /// One line that says what it sets.
    pub summary: *const c_char,
    /// The words of a choice, separated by commas.
    pub choices: *const c_char,
    /// The default of a number or a real.
    pub preset: f64,
    /// A PLANISH_OPTION_ constant.
    pub kind: u32,
}

/// A named pipeline to register.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Pipeline {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// Its name in pipeline text.
    pub name: *const c_char,
    /// One line for `planish passes`.
    pub summary: *const c_char,
    /// Pipeline text.
    pub text: *const c_char,
}

/// The target has `if` and `switch`.
pub const TARGET_BRANCHES: u32 = 1;
/// The target has loops.
pub const TARGET_LOOPS: u32 = 2;
/// The target can call functions that are not its leaves.
pub const TARGET_CALLS: u32 = 4;
/// The target has arithmetic on vectors.
pub const TARGET_VECTORS: u32 = 8;
/// Uniform work is always hoisted, and the writer is given the preshader too.
pub const TARGET_PRESHADER: u32 = 16;

/// A target to register: what a backend can run, and how its output is written.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Target {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// Its name for --target.
    pub name: *const c_char,
    /// One line for `planish targets`.
    pub summary: *const c_char,
    /// Pipeline text. With none it is `O`.
    pub pipeline: *const c_char,
    /// Built-in ops and functions, as --leaves takes them. `+` and `-` edit those of `vulkan`.
    pub leaves: *const c_char,
    /// The leaves that stay out of a preshader, in the same form.
    pub barriers: *const c_char,
    /// Pairs of an op and its cost, where that is not the op table's.
    pub costs: List,
    /// The file extensions of the writer's formats, separated by commas. The first is the default.
    /// One named `spv` is SPIR-V, which `planish run` and `planish check` then execute.
    pub formats: *const c_char,
    /// The writer. With none, the output is Planish's own SPIR-V.
    pub write: Callback,
    /// What `write` is given as `user`.
    pub user: *mut c_void,
    /// PLANISH_TARGET_ bits.
    pub features: u32,
}

/// A rule of `planish lint`. It reports each finding as a warning.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Lint {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// The name that its findings carry.
    pub name: *const c_char,
    /// One line that says what it finds.
    pub summary: *const c_char,
    /// Why it matters, for --explain.
    pub explanation: *const c_char,
    /// The function that looks at a module.
    pub run: Callback,
    /// What `run` is given as `user`.
    pub user: *mut c_void,
}
