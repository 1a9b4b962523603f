//! The three ways in which a module states the size of a workgroup.
//!
//! The mode `LocalSize` has literals, and `LocalSizeId` has constants that may be specialized. A
//! constant with the built-in `WorkgroupSize` overrides both, for every entry point.

use crate::{Module, Op, Value};
use rspirv::spirv::{BuiltIn, ExecutionMode};

impl Module {
    /// The constant that has the built-in `WorkgroupSize`.
    pub fn workgroup_size_constant(&self) -> Option<Value> {
        let is_size = |&global: &Value| {
            self.op(global) != Op::Global && self.built_in(global) == Some(BuiltIn::WorkgroupSize)
        };
        self.globals().iter().copied().find(is_size)
    }

    /// States in `LocalSize` each side of a workgroup that is a plain constant. That mode is valid in
    /// every environment, and is where reflection looks.
    pub fn spell_out_workgroup_size(&mut self) {
        let overriding =
            self.workgroup_size_constant().map(|size| match (self.op(size), self.args(size)) {
                (Op::Decorated, &[constant]) => self.copy_args(constant),
                _ => self.copy_args(size),
            });
        for index in 0..self.header.modes.len() {
            let mode = self.header.modes[index].clone();
            if mode.mode != ExecutionMode::LocalSize && mode.mode != ExecutionMode::LocalSizeId {
                continue;
            }
            let sides = overriding.as_deref().unwrap_or(&mode.operands);
            let mut operands = mode.operands.clone();
            for (operand, &side) in operands.iter_mut().zip(sides) {
                if let Some(side) = self.index_value(side) {
                    *operand = self.literal(side);
                }
            }
            if operands.iter().all(|&operand| self.op(operand) == Op::Literal) {
                self.header.modes[index].mode = ExecutionMode::LocalSize.into();
                self.header.modes[index].operands = operands;
            }
        }
    }
}
