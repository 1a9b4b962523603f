//! Generates well-defined compute programs over one buffer of words.
//!
//! Every variable is initialized, every index is in range or guarded, no divisor is zero, no shift
//! is too long and every loop ends.

mod expressions;
mod floats;
mod places;
mod statements;

use fastrand::Rng;
use planish::ir::spirv::{
    Capability, Decoration as Kind, ExecutionMode as Mode, ExecutionModel, StorageClass,
};
use planish::ir::{
    Block, Builder, Decoration, EntryPoint, ExecutionMode, Function, Module, Op, Scalar,
    ScalarKind, Subject, Type, TypeKind, Value, Version,
};

/// How many words the buffer has.
pub const WORDS: usize = 32;

/// What a program does with floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Floats {
    /// Only arithmetic that needs no rounding. Every device gives the same, with fast math too.
    Exact,
    /// Any op on any value, infinities and NaNs among them. Only the interpreter gives the same twice.
    Any,
}

/// A word that is small, or at an edge, more often than not.
pub fn random_word(rng: &mut Rng) -> u32 {
    match rng.u8(..8) {
        0..=3 => rng.u32(..6),
        4 => [u32::MAX, 1 << 31, (1 << 31) - 1, 31, 32, 0x3f80_0000, 0x7fc0_0000, 0x7f80_0000]
            [rng.usize(..8)],
        5 => (rng.f32() * 8.0 - 4.0).to_bits(),
        _ => rng.u32(..),
    }
}

/// What a program may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subset {
    Everything,
    /// Loops have constant bounds, and the buffer is written only at the very end. It also reads
    /// the buffer's first words as uniforms.
    Flattenable,
}

struct Generator {
    subset: Subset,
    /// Where results are written: the buffers, or a private variable that is copied there.
    sinks: Vec<Value>,
    uniforms: Option<Value>,
    m: Module,
    rng: Rng,
    floats: Floats,
    types: Vec<Type>,
    /// The functions so far, each with the most statements that a call of it runs.
    functions: Vec<(Function, u32)>,
    /// Two variables for the one buffer.
    buffers: Vec<Value>,
    block: Block,
    returns: Type,
    /// What is in scope.
    values: Vec<Value>,
    pointers: Vec<Value>,
    /// The blocks that can be jumped to from here.
    targets: Vec<Block>,
    /// How many times the current block may run in one call.
    trips: u32,
    /// The most statements that the current function runs.
    cost: u32,
    /// How many statements may still be added.
    budget: u32,
}

pub fn program(rng: Rng, floats: Floats, subset: Subset) -> Module {
    let mut m = Module::new();
    let main = m.add_function(Type::VOID, &[]);
    let (types, functions, buffers, values, pointers, targets) = Default::default();
    let mut g = Generator {
        subset,
        sinks: Vec::new(),
        uniforms: None,
        block: m.body(main),
        m,
        rng,
        floats,
        types,
        functions,
        buffers,
        values,
        pointers,
        targets,
        returns: Type::VOID,
        trips: 1,
        cost: 0,
        budget: 0,
    };
    g.m.header.version = g.pick(&[Version::V1_3, Version::V1_4, Version::V1_5]);
    let one = g.m.literal(1);
    g.m.header.modes.push(ExecutionMode {
        function: main,
        mode: Mode::LocalSize.into(),
        operands: vec![one; 3],
    });
    g.m.entry_points.push(EntryPoint::new(ExecutionModel::GLCompute, main, "main"));
    g.choose_types();
    g.declare_buffer();
    let shared = g.declare_globals();
    for _ in 0..g.rng.u8(..4) {
        let params: Vec<Type> = (0..g.rng.u8(..4)).map(|_| g.parameter_type()).collect();
        let returns = if g.chance(25) { Type::VOID } else { g.any_type() };
        let function = g.m.add_function(returns, &params);
        g.function(function, None);
    }
    match subset {
        Subset::Everything => g.function(main, Some(shared)),
        Subset::Flattenable => g.wrap(main, shared),
    }
    g.m
}

impl Generator {
    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn b(&mut self) -> Builder<'_> {
        Builder::at_end(&mut self.m, self.block)
    }

    fn any_type(&mut self) -> Type {
        let index =
            if self.rng.bool() { self.rng.usize(..4) } else { self.rng.usize(..self.types.len()) };
        self.types[index]
    }

    fn parameter_type(&mut self) -> Type {
        let ty = self.any_type();
        if self.chance(35) { self.m.pointer(StorageClass::Function, ty) } else { ty }
    }

    /// A program keeps to a few types, so that its values meet.
    fn choose_types(&mut self) {
        self.types = vec![Type::U32, Type::I32, Type::F32, Type::BOOL];
        for (width, capability) in [(16, Capability::Int16), (64, Capability::Int64)] {
            if self.chance(12) {
                let kind = self.pick(&[ScalarKind::Sint, ScalarKind::Uint]);
                self.m.header.capabilities.push(capability.into());
                self.types.push(self.m.intern(TypeKind::Scalar(Scalar { kind, width })));
            }
        }
        for _ in 0..3 {
            let lane = self.pick(&[Type::U32, Type::I32, Type::F32, Type::F32, Type::BOOL]);
            let len = self.rng.usize(2..=4);
            let vector = self.m.vector(lane, len);
            self.types.push(vector);
            if lane == Type::F32 && self.rng.bool() {
                self.types.push(
                    self.m.intern(TypeKind::Matrix { column: vector, len: self.rng.u8(2..=3) }),
                );
            }
        }
        for _ in 0..self.rng.u8(1..=3) {
            let ty = if self.rng.bool() {
                let element = self.any_type();
                let len = self.rng.u32(1..=4);
                let len = Some(self.m.u32(len));
                self.m.intern(TypeKind::Array { element, len, stride: None })
            } else {
                let ty = self.m.declare_struct();
                let members = (0..self.rng.u8(1..=3)).map(|_| self.any_type()).collect();
                self.m.define_struct(ty, members);
                ty
            };
            self.types.push(ty);
        }
    }

    fn decorate(&mut self, subject: impl Into<Subject>, kind: Kind, words: &[u32]) {
        let operands: Vec<Value> = words.iter().map(|&word| self.m.literal(word)).collect();
        self.m.decorate(subject, Decoration::new(kind, &operands));
    }

    fn declare_buffer(&mut self) {
        let (quad, pair) = (self.m.vector(Type::U32, 4), self.m.vector(Type::I32, 2));
        let mut array = |element, len: Option<u32>, stride| {
            let len = len.map(|len| self.m.u32(len));
            self.m.intern(TypeKind::Array { element, len, stride: Some(stride) })
        };
        let members = vec![
            array(Type::U32, Some(12), 4),
            quad,
            array(pair, Some(2), 8),
            array(Type::U32, None, 4),
        ];
        let block = self.block_of(&members);
        let pointer = self.m.pointer(StorageClass::StorageBuffer, block);
        for _ in 0..2 {
            let variable = self.m.add_global(Op::Global, pointer, &[]);
            self.decorate(variable, Kind::DescriptorSet, &[0]);
            self.decorate(variable, Kind::Binding, &[0]);
            self.decorate(variable, Kind::Aliased, &[]);
            self.buffers.push(variable);
        }
        self.sinks = self.buffers.clone();
        if self.subset == Subset::Flattenable {
            let block = self.block_of(&members[..3]);
            let len = Some(self.m.u32(12));
            let words = self.m.intern(TypeKind::Array { element: Type::U32, len, stride: None });
            let pushed = self.m.pointer(StorageClass::PushConstant, block);
            let private = self.m.pointer(StorageClass::Private, words);
            let zeros = self.m.null(words);
            self.uniforms = Some(self.m.add_global(Op::Global, pushed, &[]));
            self.sinks = vec![self.m.add_global(Op::Global, private, &[zeros])];
        }
    }

    fn block_of(&mut self, members: &[Type]) -> Type {
        let block = self.m.declare_struct();
        self.m.define_struct(block, members.into());
        self.decorate(block, Kind::Block, &[]);
        for (index, offset) in (0..members.len() as u32).zip([0, 48, 64, 80]) {
            self.decorate(Subject::Member(block, index), Kind::Offset, &[offset]);
        }
        block
    }

    /// Makes the entry point call the program, and then copy its results to the buffer.
    fn wrap(&mut self, main: Function, uninitialized: Value) {
        let program = self.m.add_function(Type::VOID, &[]);
        self.function(program, Some(uninitialized));
        let buffer = self.buffers[0];
        let sink = self.sinks[0];
        let first = self.m.u32(0);
        self.block = self.m.body(main);
        self.b().effect(Op::Call, &[program.value()]);
        for index in 0..12 {
            let index = self.m.u32(index);
            let mut b = self.b();
            let from = b.op(Op::Access, &[sink, index]);
            let to = b.op(Op::Access, &[buffer, first, index]);
            let word = b.op(Op::Load, &[from]);
            b.effect(Op::Store, &[to, word]);
        }
        self.b().effect(Op::Return, &[]);
    }

    /// Gives the workgroup variable, which the entry point must initialize.
    fn declare_globals(&mut self) -> Value {
        let default = self.m.u32(2);
        let constant = self.m.add_global(Op::Spec, Type::U32, &[default]);
        self.decorate(constant, Kind::SpecId, &[0]);
        self.values.push(constant);
        for _ in 0..self.rng.u8(..3) {
            let ty = self.any_type();
            let pointer = self.m.pointer(StorageClass::Private, ty);
            let initializer = self.constant(ty);
            self.pointers.push(self.m.add_global(Op::Global, pointer, &[initializer]));
        }
        let ty = self.any_type();
        let class = if self.subset == Subset::Flattenable {
            StorageClass::Private
        } else {
            StorageClass::Workgroup
        };
        let pointer = self.m.pointer(class, ty);
        let shared = self.m.add_global(Op::Global, pointer, &[]);
        self.pointers.push(shared);
        shared
    }

    fn function(&mut self, function: Function, uninitialized: Option<Value>) {
        (self.returns, self.cost) = (self.m.ty(function.value()), 0);
        self.budget =
            if uninitialized.is_some() { self.rng.u32(8..40) } else { self.rng.u32(1..14) };
        self.within(self.m.body(function), |g| {
            if let Some(variable) = uninitialized {
                let first = g.constant(g.held(variable));
                g.b().effect(Op::Store, &[variable, first]);
            }
            while g.budget > 0 {
                g.statement(0);
            }
            if uninitialized.is_some() {
                for pointer in g.pointers.clone() {
                    let last = g.b().op(Op::Load, &[pointer]);
                    g.observe(last);
                }
            }
            g.leave();
        });
        self.functions.push((function, self.cost));
    }

    /// Runs `fill` at the end of `block`, with its parameters in scope.
    fn within(&mut self, block: Block, fill: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.block, block);
        let values = self.values.len();
        let pointers = self.pointers.len();
        self.bring_in(block);
        fill(self);
        self.block = outer;
        self.values.truncate(values);
        self.pointers.truncate(pointers);
    }

    fn bring_in(&mut self, block: Block) {
        for &param in self.m.params(block) {
            if self.m.is_data(self.m.ty(param)) { &mut self.values } else { &mut self.pointers }
                .push(param);
        }
    }
}
