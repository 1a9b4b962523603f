//! Does without `LocalSizeId`, which needs SPIR-V 1.2, and Vulkan 1.3 or an extension of Vulkan's.

use planish_ir::spirv::{self, BuiltIn, ExecutionMode, Op as Spv};
use planish_ir::{Decoration, Module, Op, Type, Value, Values};

/// States the size with `LocalSize` and a `WorkgroupSize` constant. That constant holds for every
/// entry point, so nothing changes where their sizes differ.
pub(super) fn avoid_local_size_id(m: &mut Module) {
    let takes_ids = |mode: &planish_ir::ExecutionMode| mode.mode == ExecutionMode::LocalSizeId;
    if m.header.modes.iter().any(takes_ids) {
        m.spell_out_workgroup_size();
    }
    let Some(sides) = m.header.modes.iter().find(|m| takes_ids(m)).map(|m| m.operands.clone())
    else {
        return;
    };
    if m.workgroup_size_constant().is_none() {
        let is_size = |mode: &&planish_ir::ExecutionMode| {
            takes_ids(mode) || mode.mode == ExecutionMode::LocalSize
        };
        let mut sizes = m.header.modes.iter().filter(is_size);
        if sides.len() != 3 || sizes.any(|mode| mode.operands != sides) {
            return;
        }
        let lanes: Values = sides.iter().map(|&side| as_u32(m, side)).collect();
        let ty = m.vector(Type::U32, 3);
        let size = m.add_global(Op::SpecComposite, ty, &lanes);
        let built_in = m.literal(BuiltIn::WorkgroupSize as u32);
        m.decorate(size, Decoration::new(spirv::Decoration::BuiltIn, &[built_in]));
    }
    for index in 0..m.header.modes.len() {
        if takes_ids(&m.header.modes[index]) {
            let sides = m.header.modes[index].operands.clone();
            let defaults = sides.into_iter().map(|side| m.literal(default_of(m, side))).collect();
            m.header.modes[index].operands = defaults;
            m.header.modes[index].mode = ExecutionMode::LocalSize.into();
        }
    }
}

/// What `LocalSize` says of a side. The constant overrides it, so any number above zero is right.
fn default_of(m: &Module, side: Value) -> u32 {
    let default = match (m.op(side), m.args(side)) {
        (Op::Spec, &[default]) => default,
        _ => side,
    };
    m.index_value(default).unwrap_or(1).max(1)
}

fn as_u32(m: &mut Module, side: Value) -> Value {
    if let Some(known) = m.index_value(side) {
        return m.u32(known);
    }
    let args = match m.ty(side) {
        Type::U32 => return side,
        Type::I32 => vec![m.literal(Spv::IAdd as u32), side, m.u32(0)],
        _ => vec![m.literal(Spv::SConvert as u32), side],
    };
    m.add_global(Op::SpecOp, Type::U32, &args)
}
