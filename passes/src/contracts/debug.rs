//! The passes about what a driver does not read: debug and reflection information.

use crate::manager::{Context, Pass};
use crate::utils::instructions;
use planish_ir::spirv::{Decoration, Op as Spv};
use planish_ir::{HashSet, Module, Op, Result, Subject, Value};

pub static STRIP_DEBUG: Pass = Pass::new(
    "strip-debug",
    "removes names, source text and lines, and rich debug information",
    strip_debug,
)
.knowing_cascades()
.contract();

pub static STRIP_REFLECT: Pass = Pass::new(
    "strip-reflect",
    "removes HLSL's semantics, user types and counter links, and all non-semantic instructions",
    strip_reflect,
)
.knowing_cascades()
.contract();

pub static FIX_EXT_INST_OPCODES: Pass = Pass::new(
    "fix-opextinst-opcodes",
    "leaves `OpExtInstWithForwardRefsKHR` and its extension only where an operand comes later",
    fix_opcodes,
)
.knowing_cascades()
.contract();

const FORWARD_REFERENCES: &str = "SPV_KHR_relaxed_extended_instruction";

fn strip_debug(m: &mut Module, _: &mut Context) -> Result<bool> {
    let has_any = m.debug_info().is_some()
        || m.named().next().is_some()
        || m.header.sources.iter().any(|source| source.is_debug())
        || instructions(m).iter().any(|&inst| m.location(inst).is_some());
    m.strip_debug();
    Ok(has_any)
}

fn is_non_semantic(m: &Module, inst: Value) -> bool {
    matches!(m.opaque_opcode(inst), Some(Spv::ExtInst | Spv::ExtInstWithForwardRefsKHR))
        && matches!(m.args(inst), &[_opcode, set, ..] if m.bytes(set).starts_with(b"NonSemantic."))
}

fn strip_reflect(m: &mut Module, _: &mut Context) -> Result<bool> {
    use Decoration::{CounterBuffer, UserSemantic, UserTypeGOOGLE};
    let mut changed = m.debug_info().is_some();
    m.strip_debug_info();

    let kinds = [UserSemantic, UserTypeGOOGLE, CounterBuffer];
    let decorations =
        m.all_decorations().filter(|(_, it)| kinds.iter().any(|&kind| it.kind == kind));
    let found: Vec<(Subject, _)> = decorations.map(|(subject, it)| (subject, it.kind)).collect();
    for (subject, kind) in found {
        m.undecorate(subject, kind);
        changed = true;
    }

    let mut removed = HashSet::default();
    for inst in instructions(m).into_iter().chain(m.globals().to_vec()) {
        if is_non_semantic(m, inst) {
            m.remove(inst);
            removed.insert(inst);
        }
    }
    m.retain_globals(|global| !removed.contains(&global));

    let has_strings = m.all_decorations().any(|(_, decoration)| {
        decoration.kind != Decoration::LinkageAttributes
            && decoration.operands.iter().any(|&operand| m.op(operand) == Op::Text)
    });
    let count = m.header.extensions.len();
    m.header.extensions.retain(|name| match name.as_str() {
        "SPV_GOOGLE_hlsl_functionality1" | "SPV_GOOGLE_user_type" => false,
        "SPV_KHR_non_semantic_info" => false,
        "SPV_GOOGLE_decorate_string" => has_strings,
        _ => true,
    });
    Ok(changed || !removed.is_empty() || m.header.extensions.len() != count)
}

/// Only a node of debug information can name a later one. The writer picks its opcode by that, and
/// declares the extension where it is needed.
fn fix_opcodes(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for inst in instructions(m).into_iter().chain(m.globals().to_vec()) {
        if m.opaque_opcode(inst) == Some(Spv::ExtInstWithForwardRefsKHR) {
            let plain = m.literal(Spv::ExtInst as u32);
            m.set_opaque_opcode(inst, plain);
            changed = true;
        }
    }
    let is_needed = m.debug_info().is_some_and(|it| it.node_ids().any(|id| it.refers_forward(id)));
    let count = m.header.extensions.len();
    m.header.extensions.retain(|name| name != FORWARD_REFERENCES || is_needed);
    Ok(changed || m.header.extensions.len() != count)
}
