//! The wrong edits, by the shader that each is made to.

use crate::shader::Shader;
use planish_sdk::spirv::{
    BuiltIn as Which, Capability, Decoration::*, ExecutionMode, ExecutionModel, MemorySemantics,
    Op as Spv, Scope, StorageClass as Class,
};
use planish_sdk::{Buffer, EntryPoint, Flags, Op, Subject, TypeKind};

pub struct Edit {
    pub file: &'static str,
    pub name: &'static str,
    pub make: fn(&Shader),
}

macro_rules! edits {
    ($s:ident; $($file:literal { $($name:literal => $edit:expr,)* })*) => {
        pub const EDITS: &[Edit] = &[$($(Edit { file: $file, name: $name, make: |$s| { $edit; } },)*)*];
    };
}

const DEVICE: u32 = Scope::Device as u32;
const SUBGROUP: u32 = Scope::Subgroup as u32;
const ACQUIRE: u32 = MemorySemantics::ACQUIRE.bits();
const RELEASE: u32 = MemorySemantics::RELEASE.bits();
const BUFFERS: u32 = MemorySemantics::UNIFORM_MEMORY.bits();
const LOD: u32 = 2;

edits! { s;
    "kernel.comp" {
        "a literal as an addend" => s.b().iadd(s.u32(1), s.make_literal(2)),
        "a literal as a scope" => s.set_operand(s.first(Op::AtomicAdd), 1, s.make_literal(DEVICE)),
        "a literal as an index" => s.b().access(s.named("tile"), &[s.make_literal(0)]),
        "a value as the index of an extract" => s.insert_typed(s.end(), Op::Extract, s.float(32), &[s.floats(2), s.u32(0)]),
        "a value as a mask of memory operands" => s.b().load(s.member("data", 0), &[s.u32(1)]),
        "a value as a mask of image operands" => s.set_operand(s.first(Op::SampleLod), 2, s.u32(LOD)),
        "a value as a binding" => {
            s.undecorate(s.named("data"), Binding);
            s.decorate(s.named("data"), Binding, &[s.u32(0)])
        },
        "a type as an operand" => s.b().copy(s.make_constant(Op::TypeRef, s.uint(32), &[])),
        "an operand too few" => s.insert_typed(s.end(), Op::IAdd, s.uint(32), &[s.u32(1)]),

        "a buffer with no Block" => {
            s.undecorate(s.pointee(s.named("settings")), Block)
        },
        "a member with no Offset" => s.undecorate(Subject::Member(s.pointee(s.named("data")), 1), Offset),
        "members that overlap" => s.remark(Subject::Member(s.pointee(s.named("data")), 1), Offset, 0),
        "a member out of alignment" => s.remark(Subject::Member(s.pointee(s.named("data")), 1), Offset, 6),
        "a matrix with no MatrixStride" => s.undecorate(Subject::Member(s.pointee(s.named("settings")), 1), MatrixStride),
        "an array in a buffer with no stride" => {
            let array = s.make_type(TypeKind::Array { element: s.uint(32), len: Some(s.u32(2)), stride: None });
            let block = s.make_type(TypeKind::Struct(&[array]));
            s.decorate(block, Block, &[]);
            s.mark(Subject::Member(block, 0), Offset, 0);
            s.variable(Class::StorageBuffer, block, &[(DescriptorSet, 0), (Binding, 9)])
        },
        "a buffer that is no struct" => s.variable(Class::StorageBuffer, s.uint(32), &[(DescriptorSet, 0), (Binding, 9)]),
        "a boolean in a buffer" => s.add_buffer(Buffer::storage("flags", &[s.make_type(TypeKind::Bool)])),
        "a new buffer at a binding that is taken" => s.add_buffer(Buffer::storage("more", &[s.uint(32)]).binding(0)),
        "a buffer with no Binding" => s.undecorate(s.named("data"), Binding),
        "an image with no DescriptorSet" => s.undecorate(s.named("picture"), DescriptorSet),
        "a Binding given twice" => s.mark(s.named("data"), Binding, 7),
        "an Offset given twice" => s.mark(Subject::Member(s.pointee(s.named("data")), 1), Offset, 8),
        "a Binding with no number" => {
            s.undecorate(s.named("data"), Binding);
            s.decorate(s.named("data"), Binding, &[])
        },
        "a Binding on a shared variable" => s.mark(s.named("tile"), Binding, 9),
        "a Location on a buffer" => s.mark(s.named("data"), Location, 0),
        "an Offset on an instruction" => s.mark(s.first(Op::FAdd), Offset, 0),
        "a decoration on a member that is not there" => s.mark(Subject::Member(s.pointee(s.named("data")), 9), Offset, 64),
        "a second block of push constants" => s.variable(Class::PushConstant, s.pointee(s.named("push")), &[]),
        "a global in the class Function" => s.variable(Class::Function, s.uint(32), &[]),
        "a local in the class Private" => s.b().var(s.pointer(Class::Private, s.uint(32)), &[]),
        "a number in the class UniformConstant" => s.variable(Class::UniformConstant, s.uint(32), &[(DescriptorSet, 0), (Binding, 9)]),
        "an initializer on a buffer" => s.set_operands(s.named("settings"), &[s.zero(s.pointee(s.named("settings")))]),
        "an array of no elements" => {
            let array = s.make_type(TypeKind::Array { element: s.uint(32), len: Some(s.u32(0)), stride: None });
            s.variable(Class::Private, array, &[])
        },
        "a private runtime array" => {
            let array = s.make_type(TypeKind::Array { element: s.uint(32), len: None, stride: None });
            let variable = s.add_global(Op::Global, s.pointer(Class::Private, array), &[]);
            s.b().access(variable, &[s.u32(0)])
        },
        "a vector of five lanes" => s.b().fneg(s.floats(5)),
        "an integer of 24 bits" => s.b().uconvert(s.uint(24), s.u32(1)),

        "an atomic with a scope that is none" => s.set_operand(s.first(Op::AtomicAdd), 1, s.u32(99)),
        "an atomic across devices" => s.set_operand(s.first(Op::AtomicAdd), 1, s.u32(Scope::CrossDevice as u32)),
        "an atomic whose scope is no constant" => s.b().atomic_add(s.member("data", 0), s.b().load(s.member("push", 0), &[]), s.u32(0), s.u32(1)),
        "an atomic whose scope is a float" => s.set_operand(s.first(Op::AtomicAdd), 1, s.f32(1.0)),
        "an atomic with two orderings" => s.set_operand(s.first(Op::AtomicAdd), 2, s.u32(ACQUIRE | RELEASE | BUFFERS)),
        "an atomic load that releases" => s.b().atomic_load(s.member("data", 0), s.u32(DEVICE), s.u32(RELEASE | BUFFERS)),
        "an atomic that adds a float to an integer" => s.set_operand(s.first(Op::AtomicAdd), 3, s.f32(1.0)),
        "an integer atomic on a float" => s.b().atomic_add(s.member("data", 1), s.u32(DEVICE), s.u32(0), s.f32(1.0)),
        "an atomic on a vector" => s.b().atomic_exchange(s.member("data", 2), s.u32(DEVICE), s.u32(0), s.floats(4)),
        "an atomic on a local" => s.b().atomic_add(s.b().var(s.pointer(Class::Function, s.uint(32)), &[]), s.u32(DEVICE), s.u32(0), s.u32(1)),
        "an atomic with no result" => s.set_type(s.first(Op::AtomicAdd), s.make_type(TypeKind::Void)),
        "a barrier for the whole device" => s.set_operand(s.first(Op::ControlBarrier), 0, s.u32(DEVICE)),
        "a memory barrier that orders nothing" => s.b().memory_barrier(s.u32(DEVICE), s.u32(0)),
        "a subgroup op for the whole device" => s.b().subgroup_elect(s.u32(DEVICE)),
        "a vote on a number" => s.b().subgroup_all(s.u32(SUBGROUP), s.u32(1)),
        "an integer reduction of floats" => s.b().subgroup_iadd(s.u32(SUBGROUP), 0, s.f32(1.0), &[]),
        "a clustered reduction with no size" => s.b().subgroup_iadd(s.u32(SUBGROUP), 3, s.u32(1), &[]),

        "a store to a uniform" => s.b().store(s.member("settings", 0), s.floats(4), &[]),
        "a store to a push constant" => s.b().store(s.member("push", 0), s.u32(1), &[]),
        "a store to a sampler" => s.b().store(s.named("picture"), s.read("picture"), &[]),
        "a store of another type" => s.b().store(s.member("data", 0), s.f32(1.0), &[]),
        "a load of a runtime array" => s.b().load(s.member("data", 3), &[]),
        "a load with an alignment of 3" => s.b().load(s.member("data", 0), &[s.make_literal(2), s.make_literal(3)]),
        "a member index out of range" => s.member("data", 4),
        "a member index that is no constant" => s.b().access(s.named("data"), &[s.b().load(s.member("push", 0), &[])]),
        "an index that is a float" => s.b().access(s.named("tile"), &[s.f32(0.0)]),
        "a pointer into another class" => s.insert_typed(s.end(), Op::Access, s.pointer(Class::Private, s.uint(32)), &[s.named("tile"), s.u32(0)]),
        "the length of what is no runtime array" => s.b().array_length(s.named("data"), 0),
        "a choice between private pointers" => {
            let [first, second] = [(); 2].map(|()| s.variable(Class::Private, s.uint(32), &[]));
            s.b().load(s.b().select(s.truth(), first, second), &[])
        },

        "an integer conversion to the same width" => s.b().uconvert(s.uint(32), s.u32(1)),
        "a float conversion to the same width" => s.b().fconvert(s.float(32), s.f32(1.0)),
        "an unsigned conversion to a signed type" => s.b().uconvert(s.make_type(TypeKind::Sint(64)), s.u32(1)),
        "a bitcast to another size" => s.b().bitcast(s.vector(s.uint(32), 2), s.f32(1.0)),
        "a float sum of integers" => s.b().fadd(s.u32(1), s.u32(2)),
        "a sum of two widths" => s.b().iadd(s.u32(1), s.make_bits(s.uint(64), 1)),
        "a comparison that gives a number" => s.insert_typed(s.end(), Op::ULt, s.uint(32), &[s.u32(1), s.u32(2)]),
        "a sine of a double" => s.b().sin(s.make_number(s.float(64), 1.0)),
        "a lane out of range" => s.b().extract(s.floats(2), &[2]),
        "a shuffle out of range" => s.b().shuffle(s.floats(2), s.floats(2), &[0, 4]),
        "a vector of too few parts" => s.b().construct(s.vector(s.float(32), 3), &[s.f32(1.0), s.f32(2.0)]),
        "a cross product in two dimensions" => s.b().cross(s.floats(2), s.floats(2)),
        "a matrix times a short vector" => s.set_operand(s.first(Op::MatrixTimesVector), 1, s.floats(3)),
        "a carry that is no pair" => s.b().add_carry(s.uint(32), s.u32(1), s.u32(2)),

        "a branch on a number" => s.b().when(s.u32(1)),
        "a use before its definition" => s.before(s.first(Op::AtomicAdd)).fneg(s.first(Op::SampleLod)),
        "a use outside its branch" => s.b().bit_not(s.first(Op::Shl)),
        "a value of another function" => s.b().fneg(s.first(Op::FAdd)),
        "a removed value that is still used" => s.remove(s.first(Op::SampleLod)),
        "a block with no terminator" => s.remove(s.end()),
        "a result from a void function" => s.set_operands(s.end(), &[s.u32(1)]),
        "a call with no arguments" => s.b().call(s.named("twice"), &[]),
        "a call of the entry point" => s.before(s.first(Op::FAdd)).call(s.main(), &[]),
        "a loop both unrolled and kept" => s.set_flags(s.first(Op::Loop), Flags::EXPAND | Flags::KEEP),
        "an entry point with a parameter" => s.add_parameter(s.operand(s.main(), 0), s.uint(32)),
        "two entry points of one name" => s.set_entry_point(1, EntryPoint::new("main", ExecutionModel::GLCompute, s.main())),
        "no entry point" => {
            s.remove_mode(0);
            s.remove_entry_point(0)
        },
        "a mode of another stage" => s.set_mode(1, s.main(), ExecutionMode::EarlyFragmentTests, &[]),
        "a mode given twice" => s.set_mode(1, s.main(), ExecutionMode::LocalSize, &[s.make_literal(2); 3]),
        "a workgroup size of two sides" => s.set_mode(0, s.main(), ExecutionMode::LocalSize, &[s.make_literal(2); 2]),
        "a demote in a compute shader" => s.b().demote(),
        "a fragment's built-in in a compute shader" => s.b().built_in(Which::FragCoord),
        "an output of a compute shader" => s.variable(Class::Output, s.float(32), &[(Location, 0)]),
        "a built-in of the wrong type" => s.variable(Class::Input, s.float(32), &[(BuiltIn, Which::LocalInvocationIndex as u32)]),
        "an image write at a float coordinate" => s.set_operand(s.first(Op::ImageWrite), 1, s.floats(2)),
        "an image write of too few channels" => s.set_operand(s.first(Op::ImageWrite), 2, s.f32(1.0)),
        "a fetch from a storage image" => s.b().fetch(s.type_of(s.floats(4)), s.read("canvas"), s.zero(s.vector(s.uint(32), 2)), &[]),
        "a capability of OpenCL" => s.add_capability(Capability::Kernel),

        "a 64-bit integer with no capability" => s.b().uconvert(s.uint(64), s.u32(1)),
        "a double with no capability" => s.b().fconvert(s.float(64), s.f32(1.0)),
        "a sum of halves with no capability" => s.b().fadd(s.make_number(s.float(16), 1.0), s.make_number(s.float(16), 2.0)),
        "a constant byte in a buffer with no capability" => {
            let bytes = s.add_buffer(Buffer::storage("bytes", &[s.uint(8)]));
            s.b().store(s.b().access(bytes, &[s.u32(0)]), s.make_bits(s.uint(8), 7), &[])
        },
        "a 64-bit atomic with no capability" => {
            let wide = s.add_buffer(Buffer::storage("wide", &[s.uint(64)]));
            s.b().atomic_add(s.b().access(wide, &[s.u32(0)]), s.u32(DEVICE), s.u32(0), s.make_bits(s.uint(64), 1))
        },
        "a float atomic with no capability" => s.b().opaque(s.float(32), Spv::AtomicFAddEXT as u32, &[s.member("data", 1), s.u32(DEVICE), s.u32(0), s.f32(1.0)]),
        "an integer dot product with no capability" => s.b().opaque(s.uint(32), Spv::UDot as u32, &[s.u32(1), s.u32(2), s.make_literal(0)]),
        "a ballot with no capability" => s.b().subgroup_ballot(s.u32(SUBGROUP), s.truth()),
        "a subgroup's built-in with no capability" => s.b().built_in(Which::SubgroupLocalInvocationId),
        "an image query with no capability" => s.b().image_size(s.vector(s.uint(32), 2), s.read("canvas")),
        "a capability taken away" => s.remove_capability(Capability::Shader),
        "a capability with no extension" => s.add_capability(Capability::ShaderClockKHR),
    }
    "pixel.frag" {
        "an input with no Location" => s.undecorate(s.named("uv"), Location),
        "two inputs at one Location" => s.remark(s.named("layer"), Location, 0),
        "a Location given twice" => s.mark(s.named("color"), Location, 3),
        "an integer input that is not flat" => s.undecorate(s.named("layer"), Flat),
        "a flat output of a fragment shader" => s.decorate(s.named("color"), Flat, &[]),
        "a boolean output" => s.variable(Class::Output, s.make_type(TypeKind::Bool), &[(Location, 1)]),
        "a Component past the end" => s.mark(s.named("uv"), Component, 3),
        "a Location on a built-in" => s.mark(s.named("gl_FragCoord"), Location, 5),
        "a store to an input" => s.b().store(s.named("uv"), s.floats(2), &[]),
        "a coordinate that is too short" => s.set_operand(s.first(Op::Sample), 1, s.f32(0.5)),
        "a sample at an integer coordinate" => s.set_operand(s.first(Op::Sample), 1, s.zero(s.vector(s.uint(32), 2))),
        "a fetch at a float coordinate" => s.set_operand(s.first(Op::Fetch), 1, s.floats(3)),
        "a sample that gives integers" => s.b().sample(s.vector(s.uint(32), 4), s.read("picture"), s.floats(2), &[]),
        "a sample that gives one lane" => s.b().sample(s.float(32), s.read("picture"), s.floats(2), &[]),
        "an explicit sample with no level" => s.b().sample_lod(s.type_of(s.floats(4)), s.read("picture"), s.floats(2), &[]),
        "an implicit sample with a level" => s.b().sample(s.type_of(s.floats(4)), s.read("picture"), s.floats(2), &[s.make_literal(LOD), s.f32(0.0)]),
        "an interpolation of an output" => s.b().at_centroid(s.type_of(s.floats(4)), s.named("color")),
        "a workgroup barrier in a fragment shader" => s.b().control_barrier(s.u32(Scope::Workgroup as u32), s.u32(DEVICE), s.u32(0)),
        "shared memory in a fragment shader" => s.variable(Class::Workgroup, s.uint(32), &[]),
        "a fragment shader with no origin" => s.remove_mode(0),
        "a case given twice" => s.set_operand(s.first(Op::Switch), 4, s.operand(s.first(Op::Switch), 2)),
        "a fine derivative with no capability" => s.b().ddx_fine(s.f32(1.0)),
        "a demote with no capability" => s.b().demote(),
        "a sample's built-in with no capability" => s.b().built_in(Which::SampleId),
        "a view's built-in with no capability" => s.b().built_in(Which::ViewIndex),
        "a depth written with no mode" => {
            let depth = s.variable(Class::Output, s.float(32), &[(BuiltIn, Which::FragDepth as u32)]);
            s.b().store(depth, s.f32(0.5), &[])
        },
    }
    "corner.vert" {
        "an output with no Location" => s.undecorate(s.named("depth"), Location),
        "a derivative in a vertex shader" => s.b().ddx(s.f32(1.0)),
        "an implicit level in a vertex shader" => s.b().sample(s.type_of(s.floats(4)), s.read("picture"), s.floats(2), &[]),
        "a kill in a vertex shader" => {
            let end = s.end();
            s.insert(end, Op::Kill, &[]);
            s.remove(end)
        },
        "a built-in input as an output" => s.variable(Class::Output, s.uint(32), &[(BuiltIn, Which::InstanceIndex as u32)]),
        "a draw's built-in with no capability" => s.b().built_in(Which::DrawIndex),
        "an entry point of another stage" => s.set_entry_point(0, EntryPoint::new("main", ExecutionModel::GLCompute, s.main())),
    }
}
