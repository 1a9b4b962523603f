//! The block that carries a preshader's results, laid out by the rules of uniform buffers.

use planish_ir::spirv::{Decoration as Kind, StorageClass};
use planish_ir::{Builder, Decoration, Module, Op, Scalar, Subject, Type, Value, Version};

/// The distance between the columns of a matrix, for each four bytes of its scalars.
const COLUMN: u32 = 16;

pub struct Slot {
    pub value: Value,
    offset: u32,
}

/// Narrower scalars would need a capability of the device.
pub fn can_hold(m: &Module, ty: Type) -> bool {
    m.shape(ty).is_some_and(|shape| matches!(shape.scalar.width, 1 | 32 | 64))
}

/// The size and the alignment of a type that the block can hold.
fn extent(m: &Module, ty: Type) -> (u32, u32) {
    let Some(shape) = m.shape(ty) else { return (0, 1) };
    let (words, rows) = (u32::from(shape.scalar.width.div_ceil(32)), u32::from(shape.rows));
    match shape.columns {
        1 => (4 * words * rows, 4 * words * rows.next_power_of_two()),
        columns => (COLUMN * words * u32::from(columns), COLUMN * words),
    }
}

/// Takes as many of `values` as fit, the first first. Also says how many did not.
pub fn lay_out(m: &Module, values: Vec<Value>, budget: u32) -> (Vec<Slot>, usize) {
    let (count, mut left) = (values.len(), budget);
    let fits = |&value: &Value| {
        let (size, alignment) = extent(m, m.ty(value));
        left.checked_sub(size.next_multiple_of(alignment)).map(|rest| left = rest).is_some()
    };
    // SPIR-V allows a struct no more members than this.
    let mut taken: Vec<Value> = values.into_iter().filter(fits).take(16_383).collect();
    taken.sort_by_key(|&value| std::cmp::Reverse(extent(m, m.ty(value)).1));
    let mut end: u32 = 0;
    let slots = taken.iter().map(|&value| {
        let (size, alignment) = extent(m, m.ty(value));
        let offset = end.next_multiple_of(alignment);
        end = offset + size;
        Slot { value, offset }
    });
    (slots.collect(), count - taken.len())
}

/// Booleans are kept as integers.
fn stored_type(m: &mut Module, ty: Type) -> Type {
    match m.shape(ty).filter(|shape| shape.scalar == Scalar::BOOL) {
        Some(shape) => m.vector(Type::U32, shape.rows.into()),
        None => ty,
    }
}

fn decorate(m: &mut Module, subject: impl Into<Subject>, kind: Kind, word: Option<u32>) {
    let operand = word.map(|word| m.literal(word));
    m.decorate(subject, Decoration::new(kind, operand.as_slice()));
}

/// The variable: a uniform buffer for the shader, and a storage buffer for the preshader.
pub fn declare(
    m: &mut Module,
    slots: &[Slot],
    [set, binding]: [u32; 2],
    is_written: bool,
) -> Value {
    let (block, members) =
        (m.declare_struct(), slots.iter().map(|slot| stored_type(m, m.ty(slot.value))).collect());
    m.define_struct(block, members);
    for (index, slot) in (0..).zip(slots) {
        let member = Subject::Member(block, index);
        decorate(m, member, Kind::Offset, Some(slot.offset));
        if m.shape(m.ty(slot.value)).is_some_and(|shape| shape.columns > 1) {
            decorate(m, member, Kind::ColMajor, None);
            decorate(m, member, Kind::MatrixStride, Some(extent(m, m.ty(slot.value)).1));
        }
    }
    let (class, kind) = match (is_written, m.header.version >= Version::V1_3) {
        (false, _) => (StorageClass::Uniform, Kind::Block),
        (true, false) => (StorageClass::Uniform, Kind::BufferBlock),
        (true, true) => (StorageClass::StorageBuffer, Kind::Block),
    };
    decorate(m, block, kind, None);
    let pointer = m.pointer(class, block);
    let variable = m.add_global(Op::Global, pointer, &[]);
    decorate(m, variable, Kind::DescriptorSet, Some(set));
    decorate(m, variable, Kind::Binding, Some(binding));
    m.set_name(variable, b"preshader");
    variable
}

/// Replaces `value` with a read of member `index`.
pub fn read(m: &mut Module, variable: Value, index: u32, value: Value) {
    let (stored, index) = (stored_type(m, m.ty(value)), m.u32(index));
    let (is_converted, zero) = (stored != m.ty(value), m.null(stored));
    let mut b = Builder::before(m, value);
    let pointer = b.op(Op::Access, &[variable, index]);
    let loaded = b.op(Op::Load, &[pointer]);
    let loaded = if is_converted { b.op(Op::INe, &[loaded, zero]) } else { loaded };
    m.replace(value, loaded);
}

/// Stores `value` as member `index`, at the end of `body`.
pub fn write(m: &mut Module, body: planish_ir::Block, variable: Value, index: u32, value: Value) {
    let (stored, index) = (stored_type(m, m.ty(value)), m.u32(index));
    let arms = (stored != m.ty(value)).then(|| [1, 0].map(|bits| m.splat(stored, bits)));
    let mut b = Builder::at_end(m, body);
    let value = arms.map_or(value, |[one, zero]| b.op(Op::Select, &[value, one, zero]));
    let pointer = b.op(Op::Access, &[variable, index]);
    b.effect(Op::Store, &[pointer, value]);
}
