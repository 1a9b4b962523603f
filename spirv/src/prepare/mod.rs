//! Rewrites what the IR allows and SPIR-V does not, so that the encoder need not change the module.
//!
//! | File | Rewrites |
//! | --- | --- |
//! | `layout` | Offsets and strides on the types of variables that Vulkan lays out itself |
//! | `fallthrough` | Cascades, into the shape of a switch whose cases fall through |
//! | `legalize` | Jumps that leave more constructs than a SPIR-V branch can |
//! | `lower` | Instructions that the module's version of SPIR-V lacks or forbids |
//! | `handles` | Images and samplers that a jump passes |
//! | `narrow` | Constants and phis of storage-only types |
//! | `debug_info` | Debug information that names a value which is not there |

mod debug_info;
pub(crate) mod fallthrough;
pub(crate) mod handles;
mod layout;
pub(crate) mod legalize;
mod lower;
pub(crate) mod narrow;

use planish_ir::{Error, ErrorKind, Module, Result, Value};

/// A module that holds nothing that SPIR-V cannot say. It is still valid IR, and means the same.
#[derive(Debug)]
pub struct Prepared {
    pub(crate) module: Module,
    /// The selector of the switch that stands for a scope.
    pub(crate) zero: Value,
    /// Whether the module has an 8-bit or 16-bit type that it cannot compute with.
    pub(crate) has_storage_only: bool,
}

impl Prepared {
    /// The module as it will be encoded, to print or to verify.
    pub fn module(&self) -> &Module {
        &self.module
    }
}

/// Makes every change that a valid module needs before it is [encoded](Prepared::encode).
pub fn prepare(mut module: Module) -> Result<Prepared> {
    module.resolve_aliases();
    refuse_intrinsics(&module)?;
    module.review()?;
    layout::remove_forbidden(&mut module);
    fallthrough::shape_cascades(&mut module);
    legalize::legalize(&mut module, legalize::Breaks::ThroughSwitches);
    let has_storage_only = narrow::has_storage_only(&module);
    if has_storage_only {
        narrow::widen(&mut module)?;
    }
    debug_info::settle(&mut module);
    let zero = module.u32(0);
    Ok(Prepared { module, zero, has_storage_only })
}

fn refuse_intrinsics(m: &Module) -> Result<()> {
    let Some(inst) = m.first_intrinsic() else { return Ok(()) };
    let message = format!("`{}` is a plugin's op, which SPIR-V lacks", m.op_name(inst));
    let error = Error::new(ErrorKind::NotALeaf, message).with_help(
        "choose a --target that lowers it or writes it, and a pipeline that has `expand`",
    );
    Err(m.blame(inst, error))
}

/// Rewrites a module for a writer of SPIR-V that encodes each instruction as it stands, such as a
/// plugin's: each handle is loaded just before its use, and no index is a negative constant.
pub fn prepare_for_plain_writer(module: &mut Module) {
    module.resolve_aliases();
    handles::repeat_at_each_use(module);
    module.rewrite(lower::hide_negative_indices);
}

/// Where to put an instruction that `edge` is to pass in place of `value`: just after that value's
/// definition. Beside the edge it would fill an arm that must only jump.
fn place_for_operand(m: &Module, edge: Value, value: Value) -> Value {
    let next = if m.op(value) == planish_ir::Op::Param {
        let block = m.param_block(value);
        m.first(block).or_else(|| m.after(m.owner(block)))
    } else if m.is_placed(value) {
        m.after(value)
    } else {
        None
    };
    next.unwrap_or(edge)
}
