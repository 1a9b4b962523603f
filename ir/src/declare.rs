//! Adds a buffer or a built-in input to a module, with all that Vulkan wants said of it.

use crate::built_ins::{Stages, describe};
use crate::{Builder, Error, Module, Op, Result, Subject, Type, TypeKind, Value};
use rspirv::spirv::{BuiltIn, Decoration, StorageClass};

/// What a shader may do with a new buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BufferKind {
    /// A storage buffer, laid out as by `std430`.
    Storage,
    /// The same, which is only read.
    ReadOnly,
    /// A uniform buffer, laid out as by `std140`.
    Uniform,
}

/// A type with an explicit layout.
struct LaidOut {
    ty: Type,
    size: u32,
    alignment: u32,
}

fn too_large() -> Error {
    Error::input("the buffer would have more than 4 GiB")
}

impl Module {
    /// The binding after the last one of a descriptor set.
    pub fn next_binding(&self, set: u32) -> u32 {
        let slots = self.globals().iter().filter_map(|&global| self.descriptor_slot(global));
        let after = slots.filter(|slot| slot.0 == set).map(|slot| slot.1.saturating_add(1));
        after.max().unwrap_or(0)
    }

    /// Declares a buffer that holds a block of `members`, and lays those out. It is an error if the
    /// binding is taken, or if a member has no layout.
    pub fn add_buffer(
        &mut self,
        kind: BufferKind,
        (set, binding): (u32, u32),
        members: &[Type],
    ) -> Result<Value> {
        if self.globals().iter().any(|&it| self.descriptor_slot(it) == Some((set, binding))) {
            return Err(Error::input(format!("set {set}, binding {binding} is taken")));
        }
        let is_uniform = kind == BufferKind::Uniform;
        let block = self.lay_out_struct(members, if is_uniform { 16 } else { 1 })?.ty;
        self.decorate(block, crate::Decoration::new(Decoration::Block, &[]));
        let class = if is_uniform { StorageClass::Uniform } else { StorageClass::StorageBuffer };
        let pointer = self.pointer(class, block);
        let variable = self.add_global(Op::Global, pointer, &[]);
        self.set_decoration_word(variable, Decoration::DescriptorSet, set);
        self.set_decoration_word(variable, Decoration::Binding, binding);
        if kind == BufferKind::ReadOnly {
            self.decorate(variable, crate::Decoration::new(Decoration::NonWritable, &[]));
        }
        self.mark_features_stale();
        Ok(variable)
    }

    /// `least_alignment` is that of arrays, matrices and structs.
    fn lay_out(&mut self, ty: Type, least_alignment: u32) -> Result<LaidOut> {
        let repeated = |part: &LaidOut| {
            let alignment = part.alignment.max(least_alignment);
            Some((part.size.checked_next_multiple_of(alignment)?, alignment))
        };
        match self.kind(ty) {
            TypeKind::Scalar(scalar) if ty != Type::BOOL => {
                let size = u32::from(scalar.width / 8);
                Ok(LaidOut { ty, size, alignment: size })
            }
            TypeKind::Vector { lane, len } => {
                let size = self.lay_out(lane, least_alignment)?.size;
                let len = u32::from(len);
                Ok(LaidOut { ty, size: size * len, alignment: size * len.next_power_of_two() })
            }
            TypeKind::Matrix { column, len } => {
                let column = self.lay_out(column, least_alignment)?;
                let (stride, alignment) = repeated(&column).ok_or_else(too_large)?;
                Ok(LaidOut { ty, size: stride * u32::from(len), alignment })
            }
            TypeKind::Array { element, len, .. }
                if len.is_none() || self.part_count(ty).is_some() =>
            {
                let element = self.lay_out(element, least_alignment)?;
                let (stride, alignment) = repeated(&element).ok_or_else(too_large)?;
                let size = stride.checked_mul(self.part_count(ty).unwrap_or(0));
                let kind = TypeKind::Array { element: element.ty, len, stride: Some(stride) };
                Ok(LaidOut { ty: self.intern(kind), size: size.ok_or_else(too_large)?, alignment })
            }
            TypeKind::Struct(_) => {
                let members = self.members(ty).to_vec();
                self.lay_out_struct(&members, least_alignment)
            }
            _ => Err(Error::input(
                "a buffer holds numbers, and structs and arrays of them whose lengths are plain constants",
            )),
        }
    }

    fn lay_out_struct(&mut self, members: &[Type], least_alignment: u32) -> Result<LaidOut> {
        if members.is_empty() {
            return Err(Error::input("a struct in a buffer needs a member"));
        }
        let parts = members.iter().map(|&member| self.lay_out(member, least_alignment));
        let parts = parts.collect::<Result<Vec<LaidOut>>>()?;
        let ty = self.declare_struct();
        self.define_struct(ty, parts.iter().map(|part| part.ty).collect());
        let mut end = 0u32;
        let mut alignment = least_alignment;
        for (index, part) in (0..).zip(parts) {
            let member = Subject::Member(ty, index);
            let offset = end.checked_next_multiple_of(part.alignment).ok_or_else(too_large)?;
            self.set_decoration_word(member, Decoration::Offset, offset);
            let inner = self.innermost_element(part.ty);
            if let TypeKind::Matrix { len, .. } = self.kind(inner) {
                let stride = self.lay_out(inner, least_alignment)?.size / u32::from(len);
                self.set_decoration_word(member, Decoration::MatrixStride, stride);
                self.decorate(member, crate::Decoration::new(Decoration::ColMajor, &[]));
            }
            end = offset.checked_add(part.size).ok_or_else(too_large)?;
            alignment = alignment.max(part.alignment);
        }
        let size = end.checked_next_multiple_of(alignment).ok_or_else(too_large)?;
        Ok(LaidOut { ty, size, alignment })
    }

    /// The input variable that is this built-in, if the module has one.
    pub fn built_in_input(&self, built_in: BuiltIn) -> Option<Value> {
        self.globals().iter().copied().find(|&global| {
            self.class_of(global) == Some(StorageClass::Input)
                && self.built_in(global) == Some(built_in)
        })
    }
}

impl Builder<'_> {
    /// Reads a built-in input, which is declared unless the module has it. Integers are unsigned.
    pub fn load_built_in(&mut self, built_in: BuiltIn) -> Result<Value> {
        let m = &mut *self.module;
        let description = describe(built_in).filter(|it| !it.input_of.is_empty());
        let is_for_each_vertex = matches!(built_in, BuiltIn::Position | BuiltIn::PointSize);
        let ty = description.and_then(|it| it.form.usual_type(m)).filter(|_| !is_for_each_vertex);
        let ty = ty.ok_or_else(|| {
            Error::input(format!("{built_in:?} is no input of Vulkan that is a scalar or a vector"))
        })?;
        let variable = m.built_in_input(built_in).unwrap_or_else(|| declare(m, built_in, ty));
        let value = self.op(Op::Load, &[variable]);
        Ok(if self.module.ty(value) == ty { value } else { self.inst(Op::Bitcast, ty, &[value]) })
    }
}

fn declare(m: &mut Module, built_in: BuiltIn, ty: Type) -> Value {
    let pointer = m.pointer(StorageClass::Input, ty);
    let variable = m.add_global(Op::Global, pointer, &[]);
    m.set_decoration_word(variable, Decoration::BuiltIn, built_in as u32);
    let has_stage =
        |stages: Stages| m.entry_points.iter().any(|it| stages.contains(Stages::of(it.stage)));
    let needs_flat = m.lane_type(ty) == Type::U32 && has_stage(Stages::FRAGMENT);
    // A ray may go on in another subgroup. The Vulkan memory model says that on each load.
    let is_volatile = has_stage(Stages::RAY)
        && describe(built_in).is_some_and(|it| it.input_of.is_all())
        && built_in != BuiltIn::DeviceIndex
        && m.header.memory_model != rspirv::spirv::MemoryModel::Vulkan;
    for (kind, is_needed) in [(Decoration::Flat, needs_flat), (Decoration::Volatile, is_volatile)] {
        if is_needed {
            m.decorate(variable, crate::Decoration::new(kind, &[]));
        }
    }
    m.mark_features_stale();
    variable
}
