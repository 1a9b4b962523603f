//! The constants and structs for a plugin's own ops, helper functions, lowerings and buffers.

use crate::records::{Context, Handle, List};
use core::ffi::{c_char, c_void};

/// The contents of a file.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Bytes {
    /// The first byte. It may be NULL if there are none.
    pub items: *const u8,
    /// How many bytes there are.
    pub count: usize,
}

/// A text or a file that pipeline text can give a pass, as in `my-pass<prefix="a b",table=remap.txt>`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TextOption {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// The name of a pass that this plugin has registered.
    pub pass: *const c_char,
    /// Its name in pipeline text.
    pub name: *const c_char,
    /// One line that says what it sets.
    pub summary: *const c_char,
    /// The default of a text. A file has none.
    pub preset: *const c_char,
    /// Whether it names a file, which the host reads.
    pub is_file: u32,
}

/// A scalar or a vector, as an evaluator sees it.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Number {
    /// The PLANISH_TYPE_ constant of a lane.
    pub kind: u32,
    /// The bits of an integer or a float.
    pub width: u32,
    /// How many lanes it has, from 1 to 4.
    pub count: u32,
    /// The bits of each lane, at the low end.
    pub lanes: [u64; 4],
}

/// Fills the lanes of `result`, whose type is set, and says whether the op is defined for these
/// operands. Calls on several threads may overlap.
pub type Evaluator = Option<
    unsafe extern "C" fn(
        operands: *const Number,
        count: usize,
        result: *mut Number,
        user: *mut c_void,
    ) -> u32,
>;

/// An op of the plugin's own. An instruction of it has one of the PLANISH_OP_INTRINSIC_ ops, and the
/// name as its first operand.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Intrinsic {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// Its name in IR text: words that are joined by dots, as in `acme.mul_high`.
    pub name: *const c_char,
    /// One line for `planish passes`.
    pub summary: *const c_char,
    /// Scalars and vectors as IR text spells them, as in `u32, vec2<f32> -> f32` or `u32 -> void`.
    /// `T` stands for any one of them, as in `T, T -> T`.
    pub signature: *const c_char,
    /// What `fold` and the interpreter work it out with, or NULL. Only a pure op can have one.
    pub evaluate: Evaluator,
    /// What `evaluate` is given as `user`.
    pub user: *mut c_void,
    /// The PLANISH_PROP_ bits PURE, SPECULATABLE, COMMUTATIVE, LANEWISE, CONVERGENT, READS and WRITES.
    /// With none it is taken to write.
    pub props: u32,
    /// A rough time, where one addition is 1.
    pub cost: u32,
}

/// Helper functions that a plugin ships. They are compiled when the first is linked.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Library {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// A file's name, whose extension tells the language: `.glsl`, `.wgsl`, `.spv` or `.pir`.
    pub name: *const c_char,
    /// What that file would hold. It needs no entry point.
    pub source: Bytes,
}

/// Replaces `inst`, or leaves it to the next lowering. Calls on several threads may overlap.
pub type LoweringHook =
    Option<unsafe extern "C" fn(cx: *mut Context, inst: Handle, user: *mut c_void)>;

/// Says that a target lacks an op, and gives either a helper function or a hook in its place.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Lowering {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// The name of a target that this plugin has registered.
    pub target: *const c_char,
    /// The name in IR text of an op, which may be a plugin's.
    pub op: *const c_char,
    /// NULL, or the only type on which the target lacks it: `int8` to `int64`, `float16` to `float64`.
    pub only_for: *const c_char,
    /// The name of a library that this plugin has registered.
    pub library: *const c_char,
    /// The function of that library. The overload that fits the operands and the result is called.
    pub helper: *const c_char,
    /// The function that rewrites an instruction.
    pub hook: LoweringHook,
    /// What `hook` is given as `user`.
    pub user: *mut c_void,
}

/// A storage buffer, laid out as by `std430`.
pub const BUFFER_STORAGE: u32 = 1;
/// The same, which is only read.
pub const BUFFER_READ_ONLY: u32 = 2;
/// A uniform buffer, laid out as by `std140`.
pub const BUFFER_UNIFORM: u32 = 3;

/// As a binding: the one after the last of its set.
pub const NEXT_BINDING: u32 = 0xffffffff;

/// A buffer to add to a module.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Buffer {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// The name of its variable, or NULL.
    pub name: *const c_char,
    /// The types of the members of its block. The host gives them offsets and strides.
    pub members: List,
    /// A PLANISH_BUFFER_ constant.
    pub kind: u32,
    /// Its descriptor set.
    pub set: u32,
    /// A binding that is free, or PLANISH_NEXT_BINDING.
    pub binding: u32,
}

/// The least and the greatest value of an integer. For a signed one, cast each to `int64_t`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Range {
    /// The size of this struct in bytes, as the plugin was compiled.
    pub size: usize,
    /// The least.
    pub low: u64,
    /// The greatest.
    pub high: u64,
}

/// As a trip count: none is known.
pub const UNKNOWN_TRIPS: u32 = 0xffffffff;

/// Among the invocations of one subgroup.
pub const WITHIN_SUBGROUP: u32 = 1;
/// Among the invocations of one workgroup.
pub const WITHIN_WORKGROUP: u32 = 2;
