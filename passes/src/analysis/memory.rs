//! What a pointer points into, who else can touch that, and which pointers may overlap.

use planish_ir::spirv::{BuiltIn, Decoration, ImageOperands, MemoryAccess, StorageClass};
use planish_ir::{Flags, Module, Op, Subject, Table, Type, Value, Values};

/// The variable, or the pointer of unknown origin, that `pointer` was made from.
#[inline]
pub fn root(m: &Module, mut pointer: Value) -> Value {
    while matches!(m.op(pointer), Op::Access | Op::Copy) {
        pointer = m.arg(pointer, 0);
    }
    pointer
}

#[inline]
pub fn class(m: &Module, pointer: Value) -> Option<StorageClass> {
    m.storage_class(m.ty(pointer))
}

/// The type that a pointer points to.
#[inline]
pub fn held(m: &Module, pointer: Value) -> Type {
    m.pointee_of(pointer)
}

/// Whether each index of an access chain is a constant, and in range.
pub fn is_constant_path(m: &Module, access: Value) -> bool {
    let step = |ty, &index| {
        let index = m
            .index_value(index)
            .filter(|&index| m.part_count(ty).is_some_and(|count| index < count))?;
        m.part_type(ty, index)
    };
    m.args(access)[1..].iter().try_fold(held(m, m.arg(access, 0)), step).is_some()
}

/// The indices that lead from the root to `pointer`.
#[inline]
pub fn path(m: &Module, mut pointer: Value) -> Values {
    let mut indices = Values::new();
    while matches!(m.op(pointer), Op::Access | Op::Copy) {
        m.args(pointer)[1..].iter().rev().for_each(|&index| indices.push(index));
        pointer = m.arg(pointer, 0);
    }
    indices.reverse();
    indices
}

/// What can change the memory that a load or a store touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// Nothing.
    Constant,
    /// Only what this invocation runs: a store, a call, a barrier.
    Ordinary,
    /// Anything, at any time. Each access must happen as it is written.
    Volatile,
}

/// Whether a load or a store asks for nothing but an alignment.
#[inline]
pub fn is_plain_access(m: &Module, inst: Value) -> bool {
    let mask = m.args(inst).get(if m.op(inst) == Op::Load { 1 } else { 2 });
    let harmless = (MemoryAccess::ALIGNED | MemoryAccess::NONTEMPORAL).bits();
    mask.is_none_or(|&mask| m.word(mask) & !harmless == 0)
        && !m.flags(inst).contains(Flags::DECORATED)
}

pub fn sharing(m: &Module, inst: Value) -> Sharing {
    if is_plain_access(m, inst) {
        sharing_of(m, root(m, m.arg(inst, 0)))
    } else {
        Sharing::Volatile
    }
}

/// Whether a read of a storage image must happen as it is written: it or its image is volatile or
/// coherent, or its image's variable is not known.
pub(crate) fn is_volatile_image_read(m: &Module, read: Value) -> bool {
    let shared = ImageOperands::VOLATILE_TEXEL
        | ImageOperands::NON_PRIVATE_TEXEL
        | ImageOperands::MAKE_TEXEL_VISIBLE;
    if m.args(read).get(2).is_some_and(|&mask| m.word(mask) & shared.bits() != 0) {
        return true;
    }
    let image = root(m, m.arg(read, 0));
    if m.op(image) != Op::Load {
        return true;
    }
    let variable = root(m, m.arg(image, 0));
    m.op(variable) != Op::Global
        || class(m, variable) != Some(StorageClass::UniformConstant)
        || is_marked_volatile(m, variable.into())
}

/// [`sharing`], remembered for each root.
#[derive(Default)]
pub struct Sharings(Table<Value, Option<Sharing>>);

impl Sharings {
    #[inline]
    pub fn of(&mut self, m: &Module, inst: Value) -> Sharing {
        let root = root(m, m.arg(inst, 0));
        match m.op(root) {
            _ if !is_plain_access(m, inst) => Sharing::Volatile,
            Op::Global => *self.0[root].get_or_insert_with(|| sharing_of(m, root)),
            Op::Var if m.flags(root).is_empty() => Sharing::Ordinary,
            _ => sharing_of(m, root),
        }
    }
}

fn sharing_of(m: &Module, root: Value) -> Sharing {
    use StorageClass::*;
    let Some((class, held)) = m.pointee(m.ty(root)) else { return Sharing::Volatile };
    let is_variable = matches!(m.op(root), Op::Var | Op::Global);
    match class {
        UniformConstant => Sharing::Constant,
        Function | Private if !is_marked_volatile(m, root.into()) => Sharing::Ordinary,
        // The marks are on a variable or on a block's members, and neither is known here.
        _ if !is_variable && (class != PhysicalStorageBuffer || m.members(held).is_empty()) => {
            Sharing::Volatile
        }
        _ if is_marked_volatile(m, root.into()) || holds_volatile(m, held, &mut 1000) => {
            Sharing::Volatile
        }
        Input if m.built_in(root).is_some_and(changes_while_running) => Sharing::Ordinary,
        Uniform if m.has_decoration(m.innermost_element(held), Decoration::BufferBlock) => {
            Sharing::Ordinary
        }
        Input | Uniform | PushConstant | ShaderRecordBufferKHR => Sharing::Constant,
        _ => Sharing::Ordinary,
    }
}

fn is_marked_volatile(m: &Module, subject: Subject) -> bool {
    m.decorations(subject)
        .iter()
        .any(|d| d.kind == Decoration::Volatile || d.kind == Decoration::Coherent)
}

/// A type too large to search within the `budget` counts as volatile.
fn holds_volatile(m: &Module, ty: Type, budget: &mut u32) -> bool {
    let ty = m.innermost_element(ty);
    (0..).zip(m.members(ty)).any(|(index, &member)| {
        *budget = budget.saturating_sub(1);
        *budget == 0
            || is_marked_volatile(m, Subject::Member(ty, index))
            || holds_volatile(m, member, budget)
    })
}

/// The inputs that a demotion, a reported hit or a traced ray can change.
fn changes_while_running(built_in: BuiltIn) -> bool {
    use BuiltIn::*;
    matches!(built_in, HelperInvocation | RayTmaxKHR | SMIDNV | WarpIDNV)
        || matches!(built_in, SubgroupSize | SubgroupId | SubgroupLocalInvocationId)
        || (SubgroupEqMask..=SubgroupLtMask).contains(&built_in)
}

/// Whether a variable's memory can be reached only through the variable itself.
pub fn is_unaliased(m: &Module, root: Value) -> bool {
    match (m.op(root), class(m, root)) {
        (Op::Var, _) | (Op::Global, Some(StorageClass::Private | StorageClass::Output)) => true,
        (Op::Global, Some(StorageClass::Workgroup)) => {
            !m.has_decoration(held(m, root), Decoration::Block)
        }
        _ => false,
    }
}

/// A pointer, with enough of its path at hand to tell most pointers of one variable apart at once.
#[derive(Clone, Copy)]
pub struct Place {
    pub pointer: Value,
    /// Its variable and its first index, where that is a constant and tells parts apart.
    part: Option<(Value, u32)>,
}

impl Place {
    #[inline]
    pub fn of(m: &Module, pointer: Value) -> Self {
        let part = match (m.op(pointer), m.args(pointer)) {
            (Op::Access, &[base, index, ..]) if is_unaliased(m, base) => {
                m.index_value(index).map(|index| (base, index))
            }
            _ => None,
        };
        Place { pointer, part }
    }

    #[inline]
    pub fn may_alias(self, m: &Module, other: Place) -> bool {
        self.part.zip(other.part).is_none_or(|(own, other)| own == other)
            && may_alias(m, self.pointer, other.pointer)
    }
}

/// Whether two pointers of one root have different constants for some index.
#[inline]
fn are_apart(m: &Module, a: Value, b: Value) -> bool {
    let differ = |(&x, &y): (&Value, &Value)| {
        x != y && m.index_value(x).zip(m.index_value(y)).is_some_and(|(x, y)| x != y)
    };
    match (m.op(a), m.args(a), m.op(b), m.args(b)) {
        (Op::Access, [from, a @ ..], Op::Access, [base, b @ ..]) if from == base => {
            a.iter().zip(b).any(differ)
        }
        _ => path(m, a).iter().zip(&path(m, b)).any(differ),
    }
}

/// Whether the memory behind two pointers may overlap. Any two buffers may be the same buffer.
pub fn may_alias(m: &Module, a: Value, b: Value) -> bool {
    use StorageClass::*;
    let (root_a, root_b) = (root(m, a), root(m, b));
    if root_a == root_b {
        // Two elements of an array of buffers are two descriptors, which may be the same buffer.
        let are_buffers = matches!(class(m, a), Some(StorageBuffer | Uniform))
            && m.innermost_element(held(m, root_a)) != held(m, root_a);
        return are_buffers || !are_apart(m, a, b);
    }
    let memory = |pointer| match class(m, pointer) {
        Some(Uniform | PhysicalStorageBuffer) => Some(StorageBuffer),
        class => class,
    };
    let is_parameter =
        |v| m.op(v) == Op::Param && m.as_function(m.owner(m.param_block(v))).is_some();
    let is_local_and_parameter = |x, y| m.op(x) == Op::Var && is_parameter(y);
    (memory(a) == memory(b) || memory(a).is_none() || memory(b).is_none())
        && !(is_unaliased(m, root_a) && is_unaliased(m, root_b))
        && !is_local_and_parameter(root_a, root_b)
        && !is_local_and_parameter(root_b, root_a)
}
