//! The buffer that carries a preshader's results, laid out by the rules of uniform buffers (std140).

use crate::utils::flow::remove_params;
use planish_ir::spirv::{self, StorageClass};
use planish_ir::{
    Block, Builder, Decoration, HashSet, Module, Op, Scalar, Subject, Type, Value, Version,
};
use std::cmp::Reverse;

/// The distance between the columns of a matrix of 32-bit scalars.
const COLUMN_STRIDE: u32 = 16;

/// The most members that SPIR-V allows a struct.
const MOST_MEMBERS: usize = 16_383;

/// Where a buffer is bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct DescriptorSlot {
    pub set: u32,
    pub binding: u32,
}

/// Which of the two modules the buffer is declared in.
#[derive(Clone, Copy)]
enum Side {
    /// The shader reads it, as a uniform buffer.
    Shader,
    /// The preshader writes it, as a storage buffer.
    Preshader,
}

pub struct Member {
    /// The value of the shader that it holds.
    pub value: Value,
    offset: u32,
}

pub struct ResultsBuffer {
    slot: DescriptorSlot,
    pub members: Vec<Member>,
    /// The bytes up to the end of the last member.
    pub size: u32,
}

impl ResultsBuffer {
    /// A buffer of at most `budget` bytes, for those of `values` that fit. The earlier are preferred.
    pub fn lay_out(m: &Module, values: &[Value], budget: u32, slot: DescriptorSlot) -> Self {
        let mut chosen = Vec::new();
        let mut bytes_left = budget;
        for &value in values {
            let Extent { size, alignment } = Extent::of(m, value);
            let padded_size = size.next_multiple_of(alignment);
            if padded_size <= bytes_left && chosen.len() < MOST_MEMBERS {
                bytes_left -= padded_size;
                chosen.push(value);
            }
        }
        // In this order no member needs more padding than was counted for it.
        chosen.sort_by_key(|&value| Reverse(Extent::of(m, value).alignment));
        let mut members = Vec::new();
        let mut end: u32 = 0;
        for value in chosen {
            let Extent { size, alignment } = Extent::of(m, value);
            let offset = end.next_multiple_of(alignment);
            members.push(Member { value, offset });
            end = offset + size;
        }
        ResultsBuffer { slot, members, size: end }
    }

    /// Declares the buffer in the shader, and replaces the value of each member with a load of it.
    pub fn read_in_shader(&self, m: &mut Module) {
        if self.members.is_empty() {
            return;
        }
        let buffer = self.declare(m, Side::Shader);
        for (index, member) in (0..).zip(&self.members) {
            replace_with_load(m, member.value, buffer, index);
        }
        let values = self.members.iter().map(|member| member.value);
        let phis: HashSet<Value> = values.filter(|&value| m.op(value) == Op::Param).collect();
        remove_params(m, &phis);
    }

    /// Declares the buffer in the preshader, and stores each member at the end of `body`. `copy_of`
    /// gives what the preshader has computed for a value of the shader.
    pub fn write_in_preshader(
        &self,
        m: &mut Module,
        body: Block,
        copy_of: impl Fn(Value) -> Value,
    ) {
        if self.members.is_empty() {
            return;
        }
        let buffer = self.declare(m, Side::Preshader);
        for (index, member) in (0..).zip(&self.members) {
            append_store(m, body, copy_of(member.value), buffer, index);
        }
    }

    fn declare(&self, m: &mut Module, side: Side) -> Value {
        use spirv::Decoration::{Binding, Block, BufferBlock, DescriptorSet};
        let ty = self.declare_struct(m);
        let (class, block_kind) = match side {
            Side::Shader => (StorageClass::Uniform, Block),
            Side::Preshader if m.header.version < Version::V1_3 => {
                (StorageClass::Uniform, BufferBlock)
            }
            Side::Preshader => (StorageClass::StorageBuffer, Block),
        };
        m.decorate(ty, Decoration::new(block_kind, &[]));
        let pointer = m.pointer(class, ty);
        let buffer = m.add_global(Op::Global, pointer, &[]);
        m.set_decoration_word(buffer, DescriptorSet, self.slot.set);
        m.set_decoration_word(buffer, Binding, self.slot.binding);
        m.set_name(buffer, b"preshader");
        buffer
    }

    fn declare_struct(&self, m: &mut Module) -> Type {
        use spirv::Decoration::{ColMajor, MatrixStride, Offset};
        let ty = m.declare_struct();
        let types = self.members.iter().map(|member| stored_type(m, member.value)).collect();
        m.define_struct(ty, types);
        for (index, member) in (0..).zip(&self.members) {
            let subject = Subject::Member(ty, index);
            m.set_decoration_word(subject, Offset, member.offset);
            if m.shape(m.ty(member.value)).is_some_and(|shape| shape.columns > 1) {
                m.decorate(subject, Decoration::new(ColMajor, &[]));
                m.set_decoration_word(subject, MatrixStride, Extent::of(m, member.value).alignment);
            }
        }
        ty
    }
}

/// Whether a value can be a member. Narrower scalars would need a capability of the device.
pub fn can_be_member(m: &Module, value: Value) -> bool {
    m.shape(m.ty(value)).is_some_and(|shape| matches!(shape.scalar.width, 1 | 32 | 64))
}

/// The room that a member takes, in bytes.
struct Extent {
    size: u32,
    alignment: u32,
}

impl Extent {
    fn of(m: &Module, value: Value) -> Self {
        let Some(shape) = m.shape(m.ty(value)) else { return Extent { size: 0, alignment: 1 } };
        let words = u32::from(shape.scalar.width.div_ceil(32));
        if shape.columns == 1 {
            let rows = u32::from(shape.rows);
            Extent { size: 4 * words * rows, alignment: 4 * words * rows.next_power_of_two() }
        } else {
            let stride = COLUMN_STRIDE * words;
            Extent { size: stride * u32::from(shape.columns), alignment: stride }
        }
    }
}

/// The type of the member that holds `value`. Booleans are kept as integers.
fn stored_type(m: &mut Module, value: Value) -> Type {
    match m.shape(m.ty(value)) {
        Some(shape) if shape.scalar == Scalar::BOOL => m.vector(Type::U32, shape.rows.into()),
        _ => m.ty(value),
    }
}

fn replace_with_load(m: &mut Module, value: Value, buffer: Value, member: u32) {
    let stored = stored_type(m, value);
    let is_boolean = stored != m.ty(value);
    let member = m.u32(member);
    let zero = m.null(stored);
    let place = match m.op(value) {
        Op::Param => m.owner(m.param_block(value)),
        _ => value,
    };
    let mut b = Builder::before(m, place);
    let pointer = b.op(Op::Access, &[buffer, member]);
    let mut loaded = b.op(Op::Load, &[pointer]);
    if is_boolean {
        loaded = b.op(Op::INe, &[loaded, zero]);
    }
    m.replace(value, loaded);
}

fn append_store(m: &mut Module, body: Block, mut value: Value, buffer: Value, member: u32) {
    let stored = stored_type(m, value);
    let is_boolean = stored != m.ty(value);
    let member = m.u32(member);
    if is_boolean {
        let one = m.splat(stored, 1);
        let zero = m.splat(stored, 0);
        value = Builder::at_end(m, body).op(Op::Select, &[value, one, zero]);
    }
    let mut b = Builder::at_end(m, body);
    let pointer = b.op(Op::Access, &[buffer, member]);
    b.effect(Op::Store, &[pointer, value]);
}
