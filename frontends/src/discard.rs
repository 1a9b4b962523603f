//! `discard` in WGSL, HLSL and Slang, which demotes the invocation to a helper. Its neighbours'
//! derivatives stay defined, as they do not after `OpKill`.

use planish_ir::spirv::Capability;
use planish_ir::{Module, Op, Version};

const EXTENSION: &str = "SPV_EXT_demote_to_helper_invocation";

/// Makes each demotion that no neighbour can observe end the invocation, which needs no feature of the
/// device. The module declares the feature only if some demotion is left. Says whether one is.
pub fn keep_observed_demotions(m: &mut Module) -> bool {
    let observed = m.observed_demotions();
    let mut unobserved = Vec::new();
    let mut asks_if_helper = false;
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| match m.op(inst) {
            Op::Demote if !observed.contains(&inst) => unobserved.push(inst),
            Op::IsHelper => asks_if_helper = true,
            _ => {}
        });
    }
    for demotion in unobserved {
        if m.is_placed(demotion) {
            m.set_op(demotion, Op::Kill);
            m.truncate_after(demotion);
        }
    }
    let header = &mut m.header;
    header.capabilities.retain(|&capability| capability != Capability::DemoteToHelperInvocation);
    header.extensions.retain(|extension| extension != EXTENSION);
    if !observed.is_empty() || asks_if_helper {
        header.capabilities.push(Capability::DemoteToHelperInvocation.into());
        if header.version < Version::V1_6 {
            header.add_extension(EXTENSION);
        }
    }
    !observed.is_empty()
}
