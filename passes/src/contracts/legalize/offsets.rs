//! Vulkan lets only a gather have a texel offset that is no constant. A front end cannot know that a
//! parameter will be one, and writes `Offset`. Once it is, that becomes `ConstOffset`.
//!
//! An offset may also come from the counter of a loop, so the loops around one are marked to unroll.

use crate::manager::{Context, Pass};
use crate::utils::bodies;
use planish_ir::spirv::ImageOperands;
use planish_ir::{Block, Flags, ImageAction, Module, Op, Result, Value};

pub static CONSTANT_OFFSETS: Pass = Pass::new(
    "constant-offsets",
    "says of each texel offset that is a constant that it is, and marks loops to unroll for the rest",
    run,
)
.knowing_cascades()
.contract();

/// The texel offset of an image op.
struct Offset {
    /// Where the mask of image operands is among the instruction's operands.
    mask_place: usize,
    mask: ImageOperands,
    is_constant: bool,
}

fn offset_of(m: &Module, inst: Value) -> Option<Offset> {
    let image_operands = m.as_image_op(inst)?.image_operands;
    let (&mask, parameters) = image_operands.split_first()?;
    let mask = ImageOperands::from_bits_retain(m.word(mask));
    if !mask.intersects(
        ImageOperands::OFFSET | ImageOperands::CONST_OFFSET | ImageOperands::CONST_OFFSETS,
    ) {
        return None;
    }
    let earlier = (mask & (ImageOperands::BIAS | ImageOperands::LOD)).bits().count_ones() as usize
        + 2 * usize::from(mask.contains(ImageOperands::GRAD));
    let &offset = parameters.get(earlier)?;
    let is_constant = m.is_module_level(offset) && m.op(offset) != Op::Undef;
    Some(Offset { mask_place: m.args(inst).len() - image_operands.len(), mask, is_constant })
}

/// Whether an instruction has an offset that must be a constant, and is not, or is not said to be.
pub(super) fn has_illegal_offset(m: &Module, inst: Value) -> bool {
    let Some(offset) = offset_of(m, inst) else { return false };
    if offset.mask.contains(ImageOperands::OFFSET) {
        m.op(inst).image_kind().is_some_and(|kind| kind.action != ImageAction::Gather)
    } else {
        !offset.is_constant
    }
}

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for body in bodies(m) {
        visit_block(m, body, &mut changed);
    }
    Ok(changed)
}

/// Says whether the block is left with an offset that is not legal.
fn visit_block(m: &mut Module, block: Block, changed: &mut bool) -> bool {
    let mut has_illegal = false;
    let mut cursor = m.cursor(block);
    while let Some(inst) = cursor.next(m) {
        if let Some(Offset { mask_place, mask, is_constant: true }) = offset_of(m, inst)
            && mask.contains(ImageOperands::OFFSET)
        {
            let mask = (mask - ImageOperands::OFFSET) | ImageOperands::CONST_OFFSET;
            m.args_mut(inst)[mask_place] = m.literal(mask.bits());
            *changed = true;
        }
        let mut holds_illegal = has_illegal_offset(m, inst);
        for inner in m.blocks(inst) {
            holds_illegal |= visit_block(m, inner, changed);
        }
        if holds_illegal
            && m.op(inst) == Op::Loop
            && !m.flags(inst).intersects(Flags::EXPAND | Flags::KEEP)
        {
            m.add_flags(inst, Flags::EXPAND);
            *changed = true;
        }
        has_illegal |= holds_illegal;
    }
    has_illegal
}
