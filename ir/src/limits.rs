//! The sizes past which a module is refused. They bound the stack and the memory that an input can
//! claim.

/// The most bytes that the command reads of one input.
pub const FILE_BYTES: u64 = 256 << 20;

/// The most files that one source may include. Together they may have [`FILE_BYTES`].
pub const HEADERS: usize = 4096;

/// The most bytes of a grammar file. Khronos's has under one MiB.
pub const GRAMMAR_BYTES: usize = 16 << 20;

/// The most bytes of a pass's text option.
pub const OPTION_TEXT_BYTES: usize = 4096;

/// The most bytes of the file that a pass's option names, and of a plugin's library of helpers.
pub const OPTION_FILE_BYTES: usize = 16 << 20;

/// The largest SPIR-V id bound: the most that every consumer must accept.
pub const ID_BOUND: u32 = 0x3f_ffff;

/// How deep constructs may nest. SPIR-V allows 1,023; the rest is room for the constructs that
/// stand for fallthrough and early returns.
pub const NESTING: usize = 1200;

/// How deep types may nest.
pub const TYPE_DEPTH: u16 = 255;

/// How many instructions inlining may grow a module to.
pub const INSTRUCTIONS: u64 = 3_000_000;

/// The error for control flow that nests deeper than [`NESTING`].
pub fn too_deep() -> crate::Error {
    crate::Error::new(
        crate::ErrorKind::Limit,
        format!("control flow nests more than {NESTING} deep"),
    )
}

/// The error for a grammar of more than [`GRAMMAR_BYTES`].
pub fn grammar_too_large() -> crate::Error {
    let message = format!("a grammar may have {} MiB at most", GRAMMAR_BYTES >> 20);
    crate::Error::new(crate::ErrorKind::Limit, message)
}
