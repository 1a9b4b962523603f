//! Removes the instructions that the module's stage cannot run, such as a derivative in a vertex
//! shader. HLSL allows them in code that a stage shares with others and never reaches.

use super::ports::only_stage;
use crate::manager::{Context, Pass};
use crate::utils::instructions;
use planish_ir::spirv::{Capability, ExecutionMode, ExecutionModel};
use planish_ir::{ImageAction, Module, Op, Props, Result, Type, Value, Values, Version};

pub static REPLACE_INVALID_OPCODE: Pass = Pass::new(
    "replace-invalid-opcode",
    "replaces a derivative or a barrier that the stage lacks with a constant, and warns",
    run,
)
.knowing_cascades()
.contract();

/// Each word of the result, which stands out in a debugger. It is the one that spirv-opt gives.
const POISON: u64 = 0xdead_beef_dead_beef;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    use ExecutionModel::*;
    let Some(stage) = only_stage(m).filter(|_| !m.header.has(Capability::Linkage)) else {
        cx.warn(
            "`replace-invalid-opcode` leaves a library, or a module with several stages, as it is",
        );
        return Ok(false);
    };
    let groups = [ExecutionMode::DerivativeGroupQuadsKHR, ExecutionMode::DerivativeGroupLinearKHR];
    let has_derivatives = stage == Fragment
        || m.header.modes.iter().any(|mode| groups.iter().any(|&group| mode.mode == group));
    let has_barriers = m.header.version >= Version::V1_3
        || matches!(stage, GLCompute | TessellationControl | TaskNV | MeshNV);

    let mut changed = false;
    for inst in instructions(m) {
        let op = m.op(inst);
        if (takes_derivatives(op) && !has_derivatives)
            || (op == Op::ControlBarrier && !has_barriers)
        {
            let message =
                format!("`{}` was removed, since the {stage:?} stage lacks it", op.name());
            cx.warn(super::refusal(m, inst, message).to_string());
            match m.ty(inst) {
                Type::VOID => m.remove(inst),
                ty => {
                    let constant = poison(m, ty);
                    m.replace(inst, constant);
                }
            }
            changed = true;
        }
    }
    Ok(changed)
}

fn takes_derivatives(op: Op) -> bool {
    op == Op::ImageLod
        || op.props().contains(Props::CONVERGENT | Props::LANEWISE)
        || op.image_kind().is_some_and(|kind| kind.action == ImageAction::SampleImplicitLod)
}

fn poison(m: &mut Module, ty: Type) -> Value {
    if m.shape(ty).is_some() {
        return m.splat(ty, POISON);
    }
    let members: Values =
        m.members(ty).to_vec().into_iter().map(|member| poison(m, member)).collect();
    m.composite(ty, &members)
}
