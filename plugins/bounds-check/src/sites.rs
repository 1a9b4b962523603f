//! Finds the indices that may be out of range.

use planish_sdk::spirv::{self, StorageClass};
use planish_sdk::{Module, Op, Type, TypeKind, Value, views};

/// One index of one instruction.
pub struct Site {
    pub inst: Value,
    /// The place of the index among the operands.
    pub position: usize,
    /// How many elements there are. A buffer's runtime array has no constant for it.
    pub len: Option<Value>,
}

/// The sites in program order, and the instructions with an index whose bound cannot be known.
pub fn find(m: &Module) -> (Vec<Site>, Vec<Value>) {
    let mut sites = Vec::new();
    let mut unguarded = Vec::new();
    for &inst in m.find(&[Op::Access, Op::ExtractLane, Op::InsertLane, Op::Opaque]) {
        let operands = m.operands(inst);
        let mut ty = m.type_of(operands[0]);
        let mut first = operands.len() - 1;
        if m.op(inst) == Op::Opaque {
            unguarded.extend(is_pointer_arithmetic(m.bits(operands[0])).then_some(inst));
            continue;
        } else if let TypeKind::Pointer { pointee, .. } = m.kind(ty) {
            ty = pointee;
            first = 1;
        }
        for (position, &index) in operands.iter().enumerate().skip(first) {
            let Some((part, len)) = step(m, ty, index) else {
                unguarded.push(inst);
                break;
            };
            ty = part;
            let constant = |value| (m.op(value) == Op::Constant).then(|| m.bits(value));
            match (constant(index), len.and_then(constant)) {
                (Some(index), Some(len)) if index < len => {}
                _ if len.is_none() && !has_length(m, &operands[..position]) => unguarded.push(inst),
                _ => sites.push(Site { inst, position, len }),
            }
        }
    }
    (sites, unguarded)
}

fn is_pointer_arithmetic(opcode: u64) -> bool {
    use spirv::Op::*;
    let typed = [PtrAccessChain, InBoundsPtrAccessChain, RawAccessChainNV];
    let untyped = [UntypedAccessChainKHR, UntypedInBoundsAccessChainKHR];
    let stepping = [UntypedPtrAccessChainKHR, UntypedInBoundsPtrAccessChainKHR];
    typed.iter().chain(&untyped).chain(&stepping).any(|&op| op as u64 == opcode)
}

/// The type that `index` picks from a `ty`, and how many there are to pick from.
fn step(m: &Module, ty: Type, index: Value) -> Option<(Type, Option<Value>)> {
    let of = |part, count| Some((part, Some(m.u32(count))));
    match m.kind(ty) {
        TypeKind::Struct(members) => of(members[m.bits(index) as usize], members.len() as u32),
        TypeKind::Vector { lane, len } => of(lane, len),
        TypeKind::Matrix { column, len } => of(column, len),
        TypeKind::Array { element, len, .. } => Some((element, len)),
        _ => None,
    }
}

/// The operands of one access that goes from a variable to where those of `chain` go.
pub fn from_root(m: &Module, chain: &[Value]) -> Vec<Value> {
    let mut whole = chain.to_vec();
    while let Some(views::Access { base, indices }) = views::Access::of(m, whole[0]) {
        whole.splice(..1, [base].into_iter().chain(indices));
    }
    whole
}

/// Whether `array_length` can measure a runtime array. Descriptors and device addresses have no length.
fn has_length(m: &Module, chain: &[Value]) -> bool {
    let whole = from_root(m, chain);
    let is_buffer = |class| matches!(class, StorageClass::StorageBuffer | StorageClass::Uniform);
    whole.len() > 1
        && matches!(m.kind(m.type_of(whole[0])), TypeKind::Pointer { class, .. } if is_buffer(class))
}
