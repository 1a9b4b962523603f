//! The range of the offsets of samples, fetches and gathers.

use super::Needs;
use planish_ir::spirv::ImageOperands;
use planish_ir::{ImageAction, Op, Result, Value};
use planish_runtime::unsupported;

impl Needs<'_> {
    /// An offset that the shader computes cannot be checked. Out of range, it gives an undefined
    /// texel.
    pub(super) fn check_offsets(&self, inst: Value) -> Result<()> {
        let Some(op) = self.m.as_image_op(inst) else { return Ok(()) };
        let Some(offsets) = self.offset_operand(op.image_operands) else { return Ok(()) };
        let limits = &self.support.limits;
        let (limit, least, most) = match op.kind.action {
            ImageAction::Gather => (
                "TexelGatherOffset",
                limits.min_texel_gather_offset,
                limits.max_texel_gather_offset,
            ),
            _ => ("TexelOffset", limits.min_texel_offset, limits.max_texel_offset),
        };
        let mut pending = vec![self.resolve(offsets)];
        while let Some(value) = pending.pop() {
            if self.m.op(value) == Op::Composite {
                pending.extend(self.m.args(value));
            } else if let Some(bits) = self.m.bits(value)
                && let Some(shape) = self.m.shape(self.m.ty(value))
                && let offset = shape.scalar.signed(bits)
                && !(i64::from(least)..=i64::from(most)).contains(&offset)
            {
                let end = if offset < 0 { "min" } else { "max" };
                return Err(unsupported(format!(
                    "a texel offset is {offset}, and {} allows {least} to {most} (`{end}{limit}`)",
                    self.support.name
                )));
            }
        }
        Ok(())
    }

    /// The offset, or the array of four, among image operands. An op has at most one of the kinds.
    fn offset_operand(&self, image_operands: &[Value]) -> Option<Value> {
        let (&mask, operands) = image_operands.split_first()?;
        let mask = ImageOperands::from_bits_retain(self.m.word(mask));
        if mask.contains(ImageOperands::OFFSETS) {
            return operands.last().copied();
        }
        let kinds =
            ImageOperands::CONST_OFFSET | ImageOperands::OFFSET | ImageOperands::CONST_OFFSETS;
        if !mask.intersects(kinds) {
            return None;
        }
        // Operands come in the order of their bits.
        let earlier = usize::from(mask.contains(ImageOperands::BIAS))
            + usize::from(mask.contains(ImageOperands::LOD))
            + 2 * usize::from(mask.contains(ImageOperands::GRAD));
        operands.get(earlier).copied()
    }
}
