//! Generates a program's types, buffers and globals.

use super::{Feature, Generator, Subset};
use planish_ir::spirv::{Capability, Decoration as Kind, StorageClass};
use planish_ir::{Decoration, Op, Scalar, ScalarKind, Subject, Type, TypeKind, Value};

/// How many words the first member of the buffer has, and a private sink.
pub const SINK_WORDS: u32 = 12;

impl Generator {
    /// Gives the variable that the entry point must initialize.
    pub fn declare_all(&mut self) -> Value {
        self.choose_types();
        self.declare_buffers();
        self.declare_constants();
        self.values = self.specialization_constants.clone();
        for feature in self.features.clone() {
            match feature {
                Feature::Textures => self.declare_textures(),
                Feature::StorageImages => self.declare_storage_images(),
                Feature::NarrowStorage => self.declare_narrow_buffers(),
                Feature::DotProducts => self.declare_dot_products(),
                Feature::Subgroups => self.declare_subgroups(),
                Feature::Specialization | Feature::RelaxedPrecision | Feature::Volatile => {}
            }
        }
        self.declare_variables()
    }

    pub fn require(&mut self, capability: Capability) {
        if !self.m.header.has(capability) {
            self.m.header.capabilities.push(capability.into());
        }
    }

    pub fn decorate(&mut self, subject: impl Into<Subject>, kind: Kind, words: &[u32]) {
        let operands: Vec<Value> = words.iter().map(|&word| self.m.literal(word)).collect();
        self.m.decorate(subject, Decoration::new(kind, &operands));
    }

    pub fn array(&mut self, element: Type, len: u32, stride: Option<u32>) -> Type {
        let len = Some(self.m.u32(len));
        self.m.intern(TypeKind::Array { element, len, stride })
    }

    pub fn block_of(&mut self, members: &[Type]) -> Type {
        let block = self.m.declare_struct();
        self.m.define_struct(block, members.into());
        self.decorate(block, Kind::Block, &[]);
        for (index, offset) in (0..members.len() as u32).zip([0, 48, 64, 80]) {
            self.decorate(Subject::Member(block, index), Kind::Offset, &[offset]);
        }
        block
    }

    /// A variable in set 0.
    pub fn resource(&mut self, class: StorageClass, ty: Type, binding: u32) -> Value {
        let pointer = self.m.pointer(class, ty);
        let variable = self.m.add_global(Op::Global, pointer, &[]);
        self.decorate(variable, Kind::DescriptorSet, &[0]);
        self.decorate(variable, Kind::Binding, &[binding]);
        variable
    }

    /// A program keeps to a few types, so that its values meet.
    fn choose_types(&mut self) {
        self.types = vec![Type::U32, Type::I32, Type::F32, Type::BOOL];
        self.choose_other_widths();
        for _ in 0..3 {
            let lane = self.pick(&[Type::U32, Type::I32, Type::F32, Type::F32, Type::BOOL]);
            let len = self.rng.usize(2..=4);
            let column = self.m.vector(lane, len);
            self.types.push(column);
            if lane == Type::F32 && self.rng.bool() {
                let len = self.rng.u8(2..=3);
                self.types.push(self.m.intern(TypeKind::Matrix { column, len }));
            }
        }
        for _ in 0..self.rng.u8(1..=3) {
            let ty = if self.rng.bool() {
                let element = self.any_type();
                let len = self.rng.u32(1..=4);
                self.array(element, len, None)
            } else {
                let ty = self.m.declare_struct();
                let members = (0..self.rng.u8(1..=3)).map(|_| self.any_type()).collect();
                self.m.define_struct(ty, members);
                ty
            };
            self.types.push(ty);
        }
    }

    fn choose_other_widths(&mut self) {
        use Capability::{Float16, Int8, Int16, Int64};
        if self.subset == Subset::Int64 {
            self.require(Int64);
            for kind in [ScalarKind::Sint, ScalarKind::Uint] {
                let lane = self.m.intern(TypeKind::Scalar(Scalar { kind, width: 64 }));
                let vector = self.m.vector(lane, self.rng.usize(2..=4));
                self.types.extend([lane, lane, lane, vector]);
            }
        }
        for (width, capability) in [(8, Int8), (16, Int16), (16, Float16), (64, Int64)] {
            let is_in_subset = self.subset != Subset::Wgsl || capability != Int8;
            if !is_in_subset || !self.chance(12) {
                continue;
            }
            let kind = match capability {
                Float16 => ScalarKind::Float,
                _ => self.pick(&[ScalarKind::Sint, ScalarKind::Uint]),
            };
            self.require(capability);
            let lane = self.m.intern(TypeKind::Scalar(Scalar { kind, width }));
            self.types.push(lane);
            if self.rng.bool() {
                self.types.push(self.m.vector(lane, self.rng.usize(2..=4)));
            }
        }
    }

    fn declare_buffers(&mut self) {
        let quad = self.m.vector(Type::U32, 4);
        let pair = self.m.vector(Type::I32, 2);
        let members = [
            self.array(Type::U32, SINK_WORDS, Some(4)),
            quad,
            self.array(pair, 2, Some(8)),
            self.m.intern(TypeKind::Array { element: Type::U32, len: None, stride: Some(4) }),
        ];
        let block = self.block_of(&members);
        let plain = self.resource(StorageClass::StorageBuffer, block, 0);
        let other = self.second_buffer(block);
        self.buffers = vec![plain, other];
        self.decorate(plain, Kind::Aliased, &[]);
        self.decorate(other, Kind::Aliased, &[]);
        self.sinks = self.buffers.clone();
        if !self.writes_shared_memory() {
            let words = self.array(Type::U32, SINK_WORDS, None);
            let private = self.m.pointer(StorageClass::Private, words);
            let zeros = self.m.null(words);
            self.sinks = vec![self.m.add_global(Op::Global, private, &[zeros])];
        }
        if self.subset == Subset::Flattenable {
            let block = self.block_of(&members[..3]);
            let pushed = self.m.pointer(StorageClass::PushConstant, block);
            self.uniforms = Some(self.m.add_global(Op::Global, pushed, &[]));
        }
    }

    /// Another variable for the buffer, which may be volatile or coherent in whole or in part.
    fn second_buffer(&mut self, block: Type) -> Value {
        if !self.has(Feature::Volatile) {
            return self.resource(StorageClass::StorageBuffer, block, 0);
        }
        let mark = self.pick(&[Kind::Volatile, Kind::Coherent]);
        // In WGSL the variables of one binding must have one type.
        if self.subset == Subset::Wgsl || self.rng.bool() {
            let variable = self.resource(StorageClass::StorageBuffer, block, 0);
            self.decorate(variable, mark, &[]);
            return variable;
        }
        let members = self.parts(block);
        let marked = self.block_of(&members);
        self.decorate(Subject::Member(marked, 0), mark, &[]);
        self.resource(StorageClass::StorageBuffer, marked, 0)
    }

    /// Gives the last, which has no initializer.
    fn declare_variables(&mut self) -> Value {
        for _ in 0..self.rng.u8(..3) {
            let ty = self.any_type();
            let pointer = self.m.pointer(StorageClass::Private, ty);
            let initializer = self.constant(ty);
            self.pointers.push(self.m.add_global(Op::Global, pointer, &[initializer]));
        }
        let ty = self.any_type();
        let class = if self.writes_shared_memory() {
            StorageClass::Workgroup
        } else {
            StorageClass::Private
        };
        let pointer = self.m.pointer(class, ty);
        let uninitialized = self.m.add_global(Op::Global, pointer, &[]);
        self.pointers.push(uninitialized);
        uninitialized
    }
}
