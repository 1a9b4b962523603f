//! Takes away the capabilities that a module does not need, so that more devices accept it.

use crate::manager::Pass;

pub static TRIM_CAPABILITIES: Pass = Pass::new(
    "trim-capabilities",
    "removes the capabilities that nothing uses, and their extensions",
    |m, cx| {
        if m.header.has(planish_ir::spirv::Capability::Linkage) {
            cx.warn("`trim-capabilities` leaves a library as it is, since what it is linked with may need them");
            return Ok(false);
        }
        Ok(m.trim_features())
    },
)
.knowing_cascades()
.contract();
