//! Generates well-defined compute programs over one buffer of words.
//!
//! Every variable is initialized, every index is in range or guarded, no divisor is zero, no shift
//! is too long and every loop ends. Its other buffers and its images must hold small whole numbers.
//!
//! The tests and `planish plugin test` use this crate. It is no part of Planish's API.

mod declarations;
mod expressions;
mod features;
mod floats;
mod guards;
mod images;
mod narrow;
mod places;
mod specialization;
mod statements;
mod subgroups;

use declarations::SINK_WORDS;
use fastrand::Rng;
use features::Feature;
use images::Textures;
use planish_ir::spirv::{
    ExecutionMode as Mode, ExecutionModel, MemorySemantics, Scope, StorageClass,
};
use planish_ir::{
    Block, Builder, EntryPoint, ExecutionMode, Function, Module, Op, Type, Value, Version,
};
use planish_runtime::Specialization;

/// How many words the buffer has.
pub const WORDS: usize = 32;

/// The width and the height of each image.
pub const IMAGE_SIDE: u32 = 4;

/// What a program does with floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Floats {
    /// Only arithmetic that needs no rounding. Every device gives the same, with fast math too.
    Exact,
    /// The same with no `fma` or `mix`, and with exact quotients whose divisors have no exact reciprocal.
    Unfused,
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
    /// What WGSL can say.
    Wgsl,
    /// Everything, and 64-bit integers of both signs in each program.
    Int64,
}

pub struct Program {
    pub module: Module,
    /// A value for each specialization constant, under which the program is well defined too.
    pub constants: Specialization,
}

struct Generator {
    subset: Subset,
    features: Vec<Feature>,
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
    /// The buffers of 8-bit and 16-bit types, and those types.
    narrow_buffers: Vec<Value>,
    narrow_types: Vec<Type>,
    textures: Option<Textures>,
    storage_image: Option<Type>,
    /// Those that can be set and those that are derived from them.
    specialization_constants: Vec<Value>,
    chosen: Specialization,
    /// The specialization constant that is the length of arrays.
    open_len: Option<Value>,
    /// The variable that has the index of the invocation, where there are several.
    invocation: Option<Value>,
    block: Block,
    returns: Type,
    /// What is in scope.
    values: Vec<Value>,
    pointers: Vec<Value>,
    /// The pointers to images and samplers.
    handles: Vec<Value>,
    /// The blocks that can be jumped to from here.
    targets: Vec<Block>,
    /// How many times the current block may run in one call.
    trips: u32,
    /// The most statements that the current function runs.
    cost: u32,
    /// How many statements may still be added.
    budget: u32,
}

/// The program of a seed, which gives the same on every device.
pub fn portable_program(seed: u64) -> Module {
    program(Rng::with_seed(seed), Floats::Exact, Subset::Everything).module
}

pub fn program(rng: Rng, floats: Floats, subset: Subset) -> Program {
    let mut m = Module::new();
    let main = m.add_function(Type::VOID, &[]);
    let mut g = Generator::new(m, main, rng, floats, subset);
    g.m.header.version = g.pick(&[Version::V1_3, Version::V1_4, Version::V1_5]);
    g.choose_features();
    let width = if g.has(Feature::Subgroups) { subgroups::INVOCATIONS } else { 1 };
    let operands = [width, 1, 1].map(|side| g.m.literal(side)).into();
    g.m.header.modes.push(ExecutionMode { function: main, mode: Mode::LocalSize.into(), operands });
    g.m.entry_points.push(EntryPoint::new(ExecutionModel::GLCompute, main, "main"));
    let uninitialized = g.declare_all();
    for _ in 0..g.rng.u8(..4) {
        let params: Vec<Type> = (0..g.rng.u8(..4)).map(|_| g.parameter_type()).collect();
        let returns = if g.chance(25) { Type::VOID } else { g.any_type() };
        let function = g.m.add_function(returns, &params);
        g.function(function, None);
    }
    if g.writes_shared_memory() {
        g.function(main, Some(uninitialized));
    } else {
        g.wrap(main, uninitialized);
    }
    Program { module: g.m, constants: g.chosen }
}

impl Generator {
    fn new(m: Module, main: Function, rng: Rng, floats: Floats, subset: Subset) -> Self {
        Generator {
            subset,
            features: Vec::new(),
            sinks: Vec::new(),
            uniforms: None,
            block: m.body(main),
            m,
            rng,
            floats,
            types: Vec::new(),
            functions: Vec::new(),
            buffers: Vec::new(),
            narrow_buffers: Vec::new(),
            narrow_types: Vec::new(),
            textures: None,
            storage_image: None,
            specialization_constants: Vec::new(),
            chosen: Specialization::new(),
            open_len: None,
            invocation: None,
            returns: Type::VOID,
            values: Vec::new(),
            pointers: Vec::new(),
            handles: Vec::new(),
            targets: Vec::new(),
            trips: 1,
            cost: 0,
            budget: 0,
        }
    }

    /// Whether any statement may write to a buffer, an image or a workgroup variable. Such a write
    /// cannot be predicated, and would race where there are several invocations.
    fn writes_shared_memory(&self) -> bool {
        self.subset != Subset::Flattenable && !self.has(Feature::Subgroups)
    }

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
        if let Some(textures) = self.textures
            && self.chance(25)
        {
            return self.m.pointer(StorageClass::UniformConstant, textures.sampled);
        }
        let ty = self.any_type();
        if self.chance(35) { self.m.pointer(StorageClass::Function, ty) } else { ty }
    }

    /// Makes the entry point call the program, and then copy its results to the buffer. Several
    /// invocations wait until all have read the buffer, and add their results up there.
    fn wrap(&mut self, main: Function, uninitialized: Value) {
        let program = self.m.add_function(Type::VOID, &[]);
        self.function(program, Some(uninitialized));
        let buffer = self.buffers[0];
        let sink = self.sinks[0];
        let first = self.m.u32(0);
        self.block = self.m.body(main);
        self.b().effect(Op::Call, &[program.value()]);
        if self.invocation.is_some() {
            let workgroup = self.m.u32(Scope::Workgroup as u32);
            let semantics = MemorySemantics::ACQUIRE_RELEASE | MemorySemantics::UNIFORM_MEMORY;
            let semantics = self.m.u32(semantics.bits());
            self.b().effect(Op::ControlBarrier, &[workgroup, workgroup, semantics]);
        }
        for index in 0..SINK_WORDS {
            let index = self.m.u32(index);
            let mut b = self.b();
            let from = b.op(Op::Access, &[sink, index]);
            let to = b.op(Op::Access, &[buffer, first, index]);
            let word = b.op(Op::Load, &[from]);
            if self.invocation.is_some() {
                self.atomic_op(Op::AtomicAdd, to, word);
            } else {
                self.b().effect(Op::Store, &[to, word]);
            }
        }
        self.b().effect(Op::Return, &[]);
    }

    fn function(&mut self, function: Function, uninitialized: Option<Value>) {
        self.returns = self.m.ty(function.value());
        self.cost = 0;
        self.budget =
            if uninitialized.is_some() { self.rng.u32(8..40) } else { self.rng.u32(1..14) };
        self.within(self.m.body(function), |g| {
            if let Some(variable) = uninitialized {
                let first = g.constant(g.held(variable));
                g.b().effect(Op::Store, &[variable, first]);
                if g.has(Feature::Subgroups) {
                    g.exchange();
                }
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
        let handles = self.handles.len();
        self.bring_in(block);
        fill(self);
        self.block = outer;
        self.values.truncate(values);
        self.pointers.truncate(pointers);
        self.handles.truncate(handles);
    }

    fn bring_in(&mut self, block: Block) {
        for &param in self.m.params(block) {
            match self.m.class_of(param) {
                None => self.values.push(param),
                Some(StorageClass::UniformConstant) => self.handles.push(param),
                Some(_) => self.pointers.push(param),
            }
        }
    }
}
