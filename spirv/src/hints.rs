//! The hints that function, selection and loop controls share: inline, flatten or unroll, and their
//! opposites. They are the two low bits of each of those masks, and flags in the IR.

use planish_ir::Flags;

/// `Inline`, `Flatten` or `Unroll`.
const EXPAND: u32 = 1;
/// `DontInline`, `DontFlatten` or `DontUnroll`.
const KEEP: u32 = 2;

/// The bits of a control mask that are hints.
pub(crate) const MASK: u32 = EXPAND | KEEP;

pub(crate) fn flags_of(control: u32) -> Flags {
    if control & KEEP != 0 {
        Flags::KEEP
    } else if control & EXPAND != 0 {
        Flags::EXPAND
    } else {
        Flags::empty()
    }
}

pub(crate) fn control_of(flags: Flags) -> u32 {
    if flags.contains(Flags::KEEP) {
        KEEP
    } else if flags.contains(Flags::EXPAND) {
        EXPAND
    } else {
        0
    }
}
