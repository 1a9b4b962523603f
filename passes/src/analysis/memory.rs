//! Alias analysis: who else can change the memory behind a pointer, and which pointers may overlap.
//!
//! It is as simple as LLVM's BasicAA. Two pointers are apart if they have different
//! [roots](Module::root_of) that nothing else can reach, lie in different storage classes, or differ in
//! a constant index.

use bumpalo::Bump;
use planish_ir::spirv::{BuiltIn, Decoration, ImageOperands, MemoryAccess, StorageClass};
use planish_ir::views::Access;
use planish_ir::{Flags, Module, Op, Props, ScratchTable, Subject, Type, Value};

/// Whether each index of an access chain is a constant, and in range.
pub fn is_constant_path(m: &Module, access: Value) -> bool {
    let Some(Access { base, indices, .. }) = m.as_access(access) else { return false };
    let part_at = |ty, &index| {
        let index = m.index_value(index)?;
        if index < m.part_count(ty)? { m.part_type(ty, index) } else { None }
    };
    indices.iter().try_fold(m.pointee_of(base), part_at).is_some()
}

/// What can change the memory that a load or a store touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MemoryScope {
    /// Nothing.
    Constant,
    /// Only what this invocation runs: a store, a call, a barrier.
    Ordinary,
    /// Anything, at any time. Each access must happen as it is written.
    Volatile,
}

/// The pointer of a load or a store that asks for nothing but an alignment.
#[inline(always)]
fn plain_pointer(m: &Module, inst: Value) -> Option<Value> {
    let (pointer, memory_operands) = match m.as_load(inst) {
        Some(load) => (load.pointer, load.memory_operands),
        None => m.as_store(inst).map(|store| (store.pointer, store.memory_operands))?,
    };
    let harmless = (MemoryAccess::ALIGNED | MemoryAccess::NONTEMPORAL).bits();
    let is_plain = memory_operands.first().is_none_or(|&mask| m.word(mask) & !harmless == 0)
        && !m.flags(inst).contains(Flags::DECORATED);
    is_plain.then_some(pointer)
}

/// Whether a load or a store asks for nothing but an alignment.
#[inline]
pub fn is_plain_access(m: &Module, inst: Value) -> bool {
    plain_pointer(m, inst).is_some()
}

/// What can change the memory that a load or a store touches.
pub fn scope(m: &Module, inst: Value) -> MemoryScope {
    match plain_pointer(m, inst) {
        Some(pointer) => scope_of_root(m, m.root_of(pointer)),
        None => MemoryScope::Volatile,
    }
}

/// Whether `inst` is a pure op or a load of constant memory, so that its operands decide its result.
#[inline]
pub fn is_pure_or_constant_load(m: &Module, inst: Value) -> bool {
    let op = m.op(inst);
    op.is(Props::PURE) || (op == Op::Load && scope(m, inst) == MemoryScope::Constant)
}

/// Whether a read of a storage image must happen as it is written: it or its image is volatile or
/// coherent, or its image's variable is not known.
pub(crate) fn is_volatile_image_read(m: &Module, read: Value) -> bool {
    let shared = ImageOperands::VOLATILE_TEXEL
        | ImageOperands::NON_PRIVATE_TEXEL
        | ImageOperands::MAKE_TEXEL_VISIBLE;
    let Some(read) = m.as_image_op(read) else { return true };
    if read.image_operands.first().is_some_and(|&mask| m.word(mask) & shared.bits() != 0) {
        return true;
    }
    let Some(load) = m.as_load(m.root_of(read.image)) else { return true };
    let variable = m.root_of(load.pointer);
    m.op(variable) != Op::Global
        || m.class_of(variable) != Some(StorageClass::UniformConstant)
        || is_marked_volatile(m, variable.into())
}

/// [`scope`], remembered for each global.
pub struct MemoryScopes<'b>(ScratchTable<'b, Value, Option<MemoryScope>>);

impl<'b> MemoryScopes<'b> {
    pub fn new_in(scratch: &'b Bump) -> Self {
        MemoryScopes(ScratchTable::new_in(scratch))
    }

    #[inline]
    pub fn of(&mut self, m: &Module, inst: Value) -> MemoryScope {
        let Some(pointer) = plain_pointer(m, inst) else { return MemoryScope::Volatile };
        let root = m.root_of(pointer);
        match m.op(root) {
            Op::Global => *self.0[root].get_or_insert_with(|| scope_of_root(m, root)),
            Op::Var if m.flags(root).is_empty() => MemoryScope::Ordinary,
            _ => scope_of_root(m, root),
        }
    }
}

fn scope_of_root(m: &Module, root: Value) -> MemoryScope {
    use StorageClass::*;
    let Some((class, held)) = m.pointee(m.ty(root)) else { return MemoryScope::Volatile };
    let is_variable = matches!(m.op(root), Op::Var | Op::Global);
    match class {
        _ if m.is_logical_cast(root) => MemoryScope::Volatile,
        UniformConstant => MemoryScope::Constant,
        Function | Private if !is_marked_volatile(m, root.into()) => MemoryScope::Ordinary,
        // The marks are on a variable or on a block's members, and neither is known here.
        _ if !is_variable && (class != PhysicalStorageBuffer || m.members(held).is_empty()) => {
            MemoryScope::Volatile
        }
        _ if m.may_hold_volatile()
            && (is_marked_volatile(m, root.into()) || holds_volatile(m, held, &mut 1000)) =>
        {
            MemoryScope::Volatile
        }
        Input if m.built_in(root).is_some_and(changes_while_running) => MemoryScope::Ordinary,
        Uniform if m.has_decoration(m.innermost_element(held), Decoration::BufferBlock) => {
            MemoryScope::Ordinary
        }
        Input | Uniform | PushConstant | ShaderRecordBufferKHR => MemoryScope::Constant,
        _ => MemoryScope::Ordinary,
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
    match (m.op(root), m.class_of(root)) {
        (Op::Var, _) | (Op::Global, Some(StorageClass::Private | StorageClass::Output)) => true,
        (Op::Global, Some(StorageClass::Workgroup)) => {
            !m.has_decoration(m.pointee_of(root), Decoration::Block)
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
    match (m.as_access(a), m.as_access(b)) {
        (Some(a), Some(b)) if a.base == b.base => a.indices.iter().zip(b.indices).any(differ),
        _ => m.access_path(a).iter().zip(&m.access_path(b)).any(differ),
    }
}

/// Whether the memory behind two pointers may overlap. Any two buffers may be the same buffer.
pub fn may_alias(m: &Module, a: Value, b: Value) -> bool {
    use StorageClass::*;
    let (root_a, root_b) = (m.root_of(a), m.root_of(b));
    if root_a == root_b {
        // Two elements of an array of buffers are two descriptors, which may be the same buffer.
        let are_buffers = matches!(m.class_of(a), Some(StorageBuffer | Uniform))
            && m.innermost_element(m.pointee_of(root_a)) != m.pointee_of(root_a);
        return are_buffers || !are_apart(m, a, b);
    }
    if m.is_logical_cast(root_a) || m.is_logical_cast(root_b) {
        return true;
    }
    let memory = |pointer| match m.class_of(pointer) {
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
