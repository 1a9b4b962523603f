//! The execution modes for denormals, rounding and special values, which a device has by width.

use super::Needs;
use ash::vk;
use planish_ir::Result;
use planish_ir::spirv::ExecutionMode::*;

impl Needs<'_> {
    pub(super) fn check_float_controls(&self) -> Result<()> {
        let controls = &self.support.float_controls;
        let function = self.program.entry().function;
        for mode in self.m.header.modes.iter().filter(|mode| mode.function == function) {
            let [float16, float32, float64] = match mode.mode.known() {
                Some(SignedZeroInfNanPreserve) => [
                    controls.shader_signed_zero_inf_nan_preserve_float16,
                    controls.shader_signed_zero_inf_nan_preserve_float32,
                    controls.shader_signed_zero_inf_nan_preserve_float64,
                ],
                Some(DenormPreserve) => [
                    controls.shader_denorm_preserve_float16,
                    controls.shader_denorm_preserve_float32,
                    controls.shader_denorm_preserve_float64,
                ],
                Some(DenormFlushToZero) => [
                    controls.shader_denorm_flush_to_zero_float16,
                    controls.shader_denorm_flush_to_zero_float32,
                    controls.shader_denorm_flush_to_zero_float64,
                ],
                Some(RoundingModeRTE) => [
                    controls.shader_rounding_mode_rte_float16,
                    controls.shader_rounding_mode_rte_float32,
                    controls.shader_rounding_mode_rte_float64,
                ],
                Some(RoundingModeRTZ) => [
                    controls.shader_rounding_mode_rtz_float16,
                    controls.shader_rounding_mode_rtz_float32,
                    controls.shader_rounding_mode_rtz_float64,
                ],
                _ => continue,
            };
            let &[width] = &mode.operands[..] else { continue };
            let width = self.m.word(width);
            let is_present = match width {
                16 => float16,
                32 => float32,
                _ => float64,
            };
            if is_present == vk::FALSE {
                return Err(self.support.lacks(format_args!("`shader{}Float{width}`", mode.mode)));
            }
        }
        Ok(())
    }
}
