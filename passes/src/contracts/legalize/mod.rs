//! The passes of the pipeline `legalize-hlsl`.
//!
//! HLSL treats a texture or a buffer as a value, which can be assigned, kept in a struct and passed.
//! Front ends write that as it stands, and leave it to an optimizer to find the variable that each use
//! means. A *reference* is such a value: a handle, or a logical pointer.
//!
//! | Step | File |
//! | --- | --- |
//! | Inline each function that takes, gives or keeps a reference | `inline` |
//! | Give each pointer the storage class of its variable | `casts` |
//! | Take references out of locals and aggregates, into values and phis | `locals` |
//! | Replace each phi of references that is left by a switch at its uses | `choices` |
//! | Mend the operands that must have one form | `offsets`, `interpolation` |
//! | Leave one critical section | `interlock` |
//! | Refuse what is still not legal | `require` |
//!
//! Between these steps the module is valid IR, and may be invalid SPIR-V. None has a limit on size,
//! beyond those of the module itself.

pub mod casts;
pub mod choices;
pub mod inline;
pub mod interlock;
pub mod interpolation;
pub mod locals;
pub mod offsets;
pub mod require;

use crate::utils::types::is_reference;
use planish_ir::spirv::{Capability, StorageClass};
use planish_ir::{Module, Op, Table, Type, Value};

/// Whether SPIR-V lets the module choose or store no value of this type.
fn is_fixed_reference(m: &Module, ty: Type) -> bool {
    let freeing = match m.storage_class(ty) {
        Some(StorageClass::StorageBuffer) => Some(Capability::VariablePointersStorageBuffer),
        Some(StorageClass::Workgroup) => Some(Capability::VariablePointers),
        Some(_) => None,
        None => Some(Capability::BindlessTextureNV),
    };
    is_reference(m, ty) && !freeing.is_some_and(|capability| m.has_capability(capability))
}

/// For each type, whether it is or holds a [fixed reference](is_fixed_reference).
fn holders(m: &Module) -> Table<Type, bool> {
    let mut holds: Table<Type, bool> = Table::default();
    for ty in m.all_types() {
        holds[ty] = is_fixed_reference(m, ty);
    }
    for &ty in m.defined_types() {
        holds[ty] |= m.members(ty).iter().any(|&member| holds[m.innermost_element(member)]);
    }
    for ty in m.all_types() {
        holds[ty] = holds[m.innermost_element(ty)];
    }
    holds
}

fn is_interpolation(op: Op) -> bool {
    matches!(op, Op::AtCentroid | Op::AtSample | Op::AtOffset)
}

/// The first operand of an interpolation or a `texel_pointer`, unless it points to the input or the
/// descriptor as it must.
fn misplaced_operand(m: &Module, inst: Value) -> Option<Value> {
    let &operand = m.args(inst).first()?;
    let class = match m.op(inst) {
        Op::TexelPointer => StorageClass::UniformConstant,
        op if is_interpolation(op) => StorageClass::Input,
        _ => return None,
    };
    (m.class_of(operand) != Some(class)).then_some(operand)
}

fn set_first_operand(m: &mut Module, inst: Value, operand: Value) {
    if let [first, ..] = m.args_mut(inst) {
        *first = operand;
    }
}
