//! The rules of pointers, loads and stores.

use super::{Check, float_lanes, has_opaque_type, lanes_where, require, width_of};
use crate::{Function, Module, Op, Scalar, Subject, Type, TypeKind, Value};
use rspirv::spirv::{Capability, Decoration, MemoryAccess, MemoryModel, StorageClass};

pub fn check(m: &Module, inst: Value) -> Check {
    match (m.op(inst), m.args(inst)) {
        (Op::Var, _) => {
            let held = m.pointee_of(inst);
            require(!has_runtime_array(m, held), "cannot hold an array with no length")?;
            require(m.pointee(held).is_none() || may_vary(m, held), "cannot hold such a pointer")
        }
        (Op::Load, &[pointer, ref memory_operands @ ..]) => {
            require(!has_runtime_array(m, m.ty(inst)), "cannot read an array with no length")?;
            check_access(m, pointer, memory_operands, MemoryAccess::MAKE_POINTER_AVAILABLE)
        }
        (Op::Store, &[pointer, _, ref memory_operands @ ..]) => {
            check_writable(m, pointer)?;
            check_access(m, pointer, memory_operands, MemoryAccess::MAKE_POINTER_VISIBLE)
        }
        (Op::Access, &[base, ref indices @ ..]) => check_member_indices(m, base, indices),
        (Op::ArrayLength, &[block, member]) => check_array_length(m, inst, block, member),
        (Op::ModfStore | Op::FrexpStore, &[x, pointer]) => {
            let held = m.pointee_of(pointer);
            let holds_part = match m.op(inst) {
                Op::ModfStore => held == m.ty(x),
                _ => lanes_where(m, held, Scalar::is_int) == float_lanes(m, x),
            };
            require(
                float_lanes(m, x).is_some() && m.ty(x) == m.ty(inst) && holds_part,
                "takes a float of its result's type, and a pointer to its other part",
            )?;
            check_writable(m, pointer)
        }
        (Op::ModfStore | Op::FrexpStore, _) => Err("has too many operands"),
        (Op::Select, _) => require(
            !m.is_handle(m.ty(inst)) || m.has_capability(Capability::BindlessTextureNV),
            "cannot choose between images or samplers",
        ),
        (Op::Call, [_, arguments @ ..]) => {
            arguments.iter().try_for_each(|&argument| check_argument(m, argument))
        }
        _ => Ok(()),
    }
}

/// There are no constants of handles or of most pointers.
pub fn check_operands(m: &Module, user: Value) -> Check {
    let is_impossible = |&arg: &Value| {
        let ty = m.ty(arg);
        m.op(arg) == Op::Null
            && (m.is_handle(ty)
                || has_runtime_array(m, ty)
                || m.holds_pointer(ty)
                || (m.pointee(ty).is_some() && !may_vary(m, ty)))
    };
    require(!m.args(user).iter().any(is_impossible), "uses the null of a type that has none")
}

pub fn check_function(m: &Module, function: Function) -> Check {
    let returns = m.ty(function.value());
    require(m.pointee(returns).is_none() || may_vary(m, returns), "cannot return such a pointer")
}

/// Whether a pointer of this type may be chosen at run time. The writer declares what that needs.
pub fn may_vary(m: &Module, pointer: Type) -> bool {
    use StorageClass::*;
    matches!(m.storage_class(pointer), Some(StorageBuffer | Workgroup | PhysicalStorageBuffer))
}

pub fn has_runtime_array(m: &Module, ty: Type) -> bool {
    match m.kind(ty) {
        _ if m.is_plain(ty) => false,
        TypeKind::Array { len: None, .. } => true,
        TypeKind::Array { element, .. } => has_runtime_array(m, element),
        _ => m.members(ty).last().is_some_and(|&last| has_runtime_array(m, last)),
    }
}

fn check_argument(m: &Module, argument: Value) -> Check {
    use StorageClass::*;
    let Some(class) = m.class_of(argument) else { return Ok(()) };
    if may_vary(m, m.ty(argument)) || has_opaque_type(m, argument) {
        return Ok(());
    }
    require(
        matches!(class, Function | Private | UniformConstant | AtomicCounter | TileImageEXT),
        "cannot pass a pointer into this storage class",
    )?;
    require(
        class == UniformConstant || m.op(argument) != Op::Access,
        "passes a pointer only to a whole variable",
    )
}

/// Fails unless a shader may write through `pointer`.
pub fn check_writable(m: &Module, pointer: Value) -> Check {
    use StorageClass::*;
    let root = m.root_of(pointer);
    let mut ty = m.pointee_of(root);
    let mut is_read_only = match m.class_of(pointer) {
        Some(Input | UniformConstant | PushConstant | ShaderRecordBufferKHR) => true,
        Some(Uniform) => m.has_decoration(m.innermost_element(ty), Decoration::Block),
        _ => false,
    };
    require(!is_read_only, "writes to a storage class that is read-only")?;
    is_read_only = m.has_decoration(root, Decoration::NonWritable);
    for index in m.access_path(pointer) {
        let index = m.index_value(index).unwrap_or(0);
        is_read_only |= m.has_decoration(Subject::Member(ty, index), Decoration::NonWritable);
        ty = m.part_type(ty, index).unwrap_or(Type::VOID);
    }
    require(!is_read_only, "writes to memory that is `@NonWritable`")
}

/// `forbidden` is the memory operand that only the other of a load and a store has.
fn check_access(m: &Module, pointer: Value, operands: &[Value], forbidden: MemoryAccess) -> Check {
    require(m.op(m.root_of(pointer)) != Op::Null, "goes through a null pointer")?;
    let word = operands.first().map_or(0, |&mask| m.word(mask));
    let mask = MemoryAccess::from_bits(word).ok_or("has a memory operand that SPIR-V lacks")?;
    require(!mask.intersects(forbidden), "has a memory operand that is not for this op")?;
    let alignment = operands.get(1).filter(|_| mask.contains(MemoryAccess::ALIGNED));
    require(
        alignment.is_none_or(|&bytes| m.word(bytes).is_power_of_two()),
        "needs an alignment that is a power of two",
    )?;
    require(
        alignment.is_some() || m.class_of(pointer) != Some(StorageClass::PhysicalStorageBuffer),
        "needs the memory operand Aligned for a PhysicalStorageBuffer pointer",
    )?;
    let ordering = MemoryAccess::MAKE_POINTER_AVAILABLE | MemoryAccess::MAKE_POINTER_VISIBLE;
    let is_shared = mask.contains(MemoryAccess::NON_PRIVATE_POINTER);
    require(is_shared || !mask.intersects(ordering), "needs the memory operand NonPrivatePointer")?;
    require(
        !is_shared || m.header.memory_model == MemoryModel::Vulkan,
        "has a memory operand that needs the Vulkan memory model",
    )
}

fn check_member_indices(m: &Module, base: Value, indices: &[Value]) -> Check {
    let mut ty = m.pointee_of(base);
    for &index in indices {
        let is_struct = matches!(m.kind(ty), TypeKind::Struct(_));
        require(!is_struct || width_of(m, index) == 32, "picks a member by a 32-bit constant")?;
        ty = m.part_type(ty, m.index_value(index).unwrap_or(0)).unwrap_or(Type::VOID);
    }
    Ok(())
}

fn check_array_length(m: &Module, inst: Value, block: Value, member: Value) -> Check {
    let members = m.members(m.pointee_of(block));
    let is_open = |&last: &Type| matches!(m.kind(last), TypeKind::Array { len: None, .. });
    require(
        members.last().is_some_and(is_open) && m.word(member) as usize == members.len() - 1,
        "takes a pointer to a struct, and the index of its last member, an array with no length",
    )?;
    let is_unsigned = |scalar: Scalar| scalar.kind == crate::ScalarKind::Uint && scalar.width >= 32;
    require(lanes_where(m, m.ty(inst), is_unsigned) == Some(1), "gives a `u32` or a `u64`")
}

/// `chosen` are the pointers that an instruction chooses between.
pub fn check_choice(m: &Module, chosen: &[Value]) -> Check {
    require(
        chosen.iter().all(|&pointer| may_vary(m, m.ty(pointer))),
        "chooses between pointers, which only those into a storage buffer or a workgroup allow",
    )
}
