//! Finds what SPIR-V allows and a version of Vulkan does not.

use planish_ir::spirv::{BuiltIn, Capability, ExecutionMode, Scope, StorageClass};
use planish_ir::{Module, Value};

/// The name of a feature of the module that Vulkan 1.`minor` does not have.
pub(super) fn missing_feature(m: &Module, minor: u8) -> Option<String> {
    use Capability::*;
    let foreign = [Linkage, Addresses, AtomicStorage, ImageRect, SampledRect, GenericPointer];
    if let Some(capability) = foreign.into_iter().find(|&capability| m.header.has(capability)) {
        return Some(format!("capability {capability:?}"));
    }
    for mode in &m.header.modes {
        if let Some(ExecutionMode::OriginLowerLeft | ExecutionMode::PixelCenterInteger) =
            mode.mode.known()
        {
            return Some(format!("execution mode {}", mode.mode));
        }
    }
    for &global in m.globals() {
        if m.built_in(global) == Some(BuiltIn::VertexId) {
            return Some("built-in VertexId".into());
        }
        if let Some((StorageClass::UniformConstant, held)) = m.pointee(m.ty(global))
            && m.is_plain(held)
        {
            return Some("uniform outside a block".into());
        }
    }
    let has_subgroups = m.has_capability(SubgroupBallotKHR) || m.has_capability(SubgroupVoteKHR);
    let mut found = false;
    if minor == 0 && !has_subgroups {
        for &function in m.functions() {
            m.walk(m.body(function), &mut |inst| {
                found |= memory_scope(m, inst) == Some(Scope::Subgroup as u32)
            });
        }
    }
    found.then(|| "memory scope Subgroup".into())
}

fn memory_scope(m: &Module, inst: Value) -> Option<u32> {
    m.index_value(*m.scope_operands(inst).last()?)
}
