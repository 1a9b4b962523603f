//! Moves a module from the GLSL450 memory model to Vulkan's.
//!
//! The old model says `Coherent` and `Volatile` of variables, and the new one says it of each access.
//! A coherent write is made available and a coherent read is made visible, to the queue family, which is
//! what the old model's device scope meant. Workgroup memory is always coherent within its workgroup.

use super::refusal;
use crate::analysis::callees_first;
use crate::manager::{Context, Pass};
use crate::utils::instructions;
use crate::utils::pairs::split_off_store;
use crate::utils::types::indexed_type;
use planish_ir::spirv::{
    AddressingModel, Capability, Decoration, ExecutionModel, ImageOperands, MemoryAccess,
    MemoryModel, MemorySemantics, Op as Spv, Scope, StorageClass,
};
use planish_ir::{
    Error, ErrorKind, HashMap, ImageAction, Module, Op, Result, Subject, Type, Value, Version,
};

pub static UPGRADE_MEMORY_MODEL: Pass = Pass::new(
    "upgrade-memory-model",
    "moves the module from the GLSL450 memory model to Vulkan's",
    run,
)
.knowing_cascades()
.contract();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    if m.header.memory_model == MemoryModel::Vulkan {
        return Ok(false);
    }
    if m.header.memory_model != MemoryModel::GLSL450
        || m.header.addressing != AddressingModel::Logical
        || m.header.has(Capability::CooperativeMatrixNV)
    {
        cx.warn("`upgrade-memory-model` changes only a Logical GLSL450 module with no NV cooperative matrix");
        return Ok(false);
    }
    if m.header.version < Version::V1_3 {
        let message =
            format!("the Vulkan memory model needs SPIR-V 1.3, and this is {}", m.header.version);
        return Err(Error::new(ErrorKind::Target, message));
    }
    m.header.memory_model = MemoryModel::Vulkan;
    m.header.capabilities.push(Capability::VulkanMemoryModel.into());
    m.header.add_extension("SPV_KHR_vulkan_memory_model");

    m.rewrite(|m, inst| _ = split_off_store(m, inst));
    let tracer = Tracer::new(m);
    for inst in instructions(m) {
        upgrade_access(m, inst, &tracer)?;
        upgrade_scope(m, inst);
    }
    order_outputs(m);
    let decorated: Vec<Subject> = m.all_decorations().map(|(subject, _)| subject).collect();
    for subject in decorated {
        m.undecorate(subject, Decoration::Coherent);
        m.undecorate(subject, Decoration::Volatile);
    }
    Ok(true)
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Marks {
    is_coherent: bool,
    is_volatile: bool,
}

impl Marks {
    fn of(m: &Module, subject: impl Into<Subject> + Copy) -> Marks {
        Marks {
            is_coherent: m.has_decoration(subject, Decoration::Coherent),
            is_volatile: m.has_decoration(subject, Decoration::Volatile),
        }
    }

    fn add(&mut self, other: Marks) {
        self.is_coherent |= other.is_coherent;
        self.is_volatile |= other.is_volatile;
    }
}

/// Finds the marks of the memory behind a pointer or an image.
struct Tracer {
    /// The marks of all the members in each struct, however deep.
    within: HashMap<Type, Marks>,
    /// The marks of all that is passed for each parameter of a function.
    passed: HashMap<Value, Marks>,
    /// The marks of all resources, which a pointer that is chosen at run time may have.
    anywhere: Marks,
}

impl Tracer {
    fn new(m: &Module) -> Self {
        let mut tracer = Tracer {
            within: HashMap::default(),
            passed: HashMap::default(),
            anywhere: Marks::default(),
        };
        for &ty in m.defined_types() {
            let mut marks = Marks::default();
            for (index, &member) in (0..).zip(m.members(ty)) {
                marks.add(Marks::of(m, Subject::Member(ty, index)));
                marks.add(tracer.within(m, member));
            }
            tracer.within.insert(ty, marks);
        }
        for &global in m.globals().iter().filter(|&&global| m.op(global) == Op::Global) {
            tracer.anywhere.add(tracer.trace(m, global));
        }
        for caller in callees_first(m).into_iter().rev() {
            m.walk(m.body(caller), &mut |inst| {
                let Some(call) = m.as_call(inst) else { return };
                for (&param, &argument) in m.params(m.body(call.callee)).iter().zip(call.arguments)
                {
                    let marks = tracer.trace(m, argument);
                    tracer.passed.entry(param).or_default().add(marks);
                }
            });
        }
        tracer
    }

    fn within(&self, m: &Module, ty: Type) -> Marks {
        self.within.get(&m.innermost_element(ty)).copied().unwrap_or_default()
    }

    fn trace(&self, m: &Module, value: Value) -> Marks {
        let root = m.root_of(value);
        let mut marks = Marks::of(m, root);
        match (m.op(root), m.args(root)) {
            (Op::Global | Op::Var, _) => {}
            (Op::Param, _) if m.as_function(m.owner(m.param_block(root))).is_some() => {
                marks.add(self.passed.get(&root).copied().unwrap_or_default());
            }
            (
                Op::Load | Op::TexelPointer | Op::ImageOf | Op::Combine | Op::Extract,
                &[source, ..],
            ) if m.op(root) == Op::TexelPointer || m.is_handle(m.ty(root)) => {
                marks.add(self.trace(m, source));
            }
            _ => marks.add(self.anywhere),
        }
        let mut ty = m.pointee_of(root);
        for index in m.access_path(value) {
            marks.add(Marks::of(m, Subject::Member(ty, m.index_value(index).unwrap_or(0))));
            ty = indexed_type(m, ty, index).unwrap_or(Type::VOID);
        }
        marks.add(self.within(m, ty));
        marks
    }

    /// The scope in which an access through `pointer` is coherent, and whether it is volatile.
    fn access(&self, m: &Module, pointer: Value) -> (Option<Scope>, bool) {
        let marks = self.trace(m, pointer);
        let scope = match m.class_of(pointer) {
            Some(StorageClass::Workgroup) => Some(Scope::Workgroup),
            // A descriptor does not change, whatever its image does.
            Some(StorageClass::UniformConstant) => return (None, false),
            Some(StorageClass::Function | StorageClass::Private | StorageClass::Input) => None,
            _ => marks.is_coherent.then_some(Scope::QueueFamily),
        };
        (scope, marks.is_volatile)
    }
}

/// Adds `bits` to the mask that ends the first `fixed` operands, and a scope after its parameters.
fn add_to_mask(m: &mut Module, inst: Value, fixed: usize, bits: u32, scope: Option<Scope>) {
    let mut operands = m.copy_args(inst);
    match operands.get_mut(fixed) {
        _ if bits == 0 => return,
        Some(mask) => *mask = m.literal(m.word(*mask) | bits),
        None => operands.push(m.literal(bits)),
    }
    if let Some(scope) = scope {
        operands.push(m.u32(scope as u32));
    }
    m.set_args(inst, &operands);
}

/// Adds to the memory operands of a load or a store.
pub(super) fn add_memory_operands(
    m: &mut Module,
    inst: Value,
    bits: MemoryAccess,
    scope: Option<Scope>,
) {
    let operands = m.as_load(inst).map(|load| load.memory_operands);
    let operands = operands.or(m.as_store(inst).map(|store| store.memory_operands));
    let fixed = m.args(inst).len() - operands.unwrap_or_default().len();
    add_to_mask(m, inst, fixed, bits.bits(), scope);
}

/// The place of the pointer among the operands of an atomic op. Its scope and semantics follow.
fn atomic_pointer_place(m: &Module, inst: Value) -> Option<usize> {
    match m.opaque_opcode(inst) {
        Some(Spv::AtomicFAddEXT | Spv::AtomicFMinEXT | Spv::AtomicFMaxEXT) => Some(1),
        _ => m.op(inst).is_atomic().then_some(0),
    }
}

fn upgrade_access(m: &mut Module, inst: Value, tracer: &Tracer) -> Result<()> {
    let op = m.op(inst);
    if let (Op::Load | Op::Store, Some(pointer)) = (op, m.pointer_operand(inst)) {
        let (scope, is_volatile) = tracer.access(m, pointer);
        let mut bits = MemoryAccess::empty();
        bits.set(MemoryAccess::VOLATILE, is_volatile);
        bits.set(MemoryAccess::NON_PRIVATE_POINTER, scope.is_some());
        bits.set(MemoryAccess::MAKE_POINTER_VISIBLE, scope.is_some() && op == Op::Load);
        bits.set(MemoryAccess::MAKE_POINTER_AVAILABLE, scope.is_some() && op == Op::Store);
        add_memory_operands(m, inst, bits, scope);
    } else if let Some(view) = m.as_image_op(inst)
        && let action @ (ImageAction::Read | ImageAction::Write) = view.kind.action
    {
        let (scope, is_volatile) = tracer.access(m, view.image);
        let mut bits = ImageOperands::empty();
        bits.set(ImageOperands::VOLATILE_TEXEL, is_volatile);
        bits.set(ImageOperands::NON_PRIVATE_TEXEL, scope.is_some());
        bits.set(ImageOperands::MAKE_TEXEL_VISIBLE, scope.is_some() && action == ImageAction::Read);
        bits.set(
            ImageOperands::MAKE_TEXEL_AVAILABLE,
            scope.is_some() && action == ImageAction::Write,
        );
        let fixed = m.args(inst).len() - view.image_operands.len();
        add_to_mask(m, inst, fixed, bits.bits(), scope);
    } else if let Some(place) = atomic_pointer_place(m, inst) {
        if tracer.trace(m, m.arg(inst, place)).is_volatile {
            let count = if op == Op::AtomicCompareExchange { 2 } else { 1 };
            for semantics in place + 2..place + 2 + count {
                add_semantics(m, inst, semantics, MemorySemantics::VOLATILE);
            }
        }
    } else if op == Op::Opaque {
        let is_shared =
            |&it: &Value| m.class_of(it).is_some() && tracer.access(m, it) != (None, false);
        if m.args(inst).iter().any(is_shared) && m.class_of(inst).is_none() {
            let message = format!(
                "`{}` uses coherent or volatile memory, and cannot be upgraded",
                m.op_name(inst)
            );
            return Err(refusal(m, inst, message));
        }
    }
    Ok(())
}

fn add_semantics(m: &mut Module, inst: Value, place: usize, more: MemorySemantics) {
    let semantics = m.arg(inst, place);
    if let Some(bits) = m.bits(semantics) {
        m.args_mut(inst)[place] = m.scalar(m.ty(semantics), bits | u64::from(more.bits()));
    }
}

fn upgrade_scope(m: &mut Module, inst: Value) {
    let place = match atomic_pointer_place(m, inst) {
        Some(pointer) => pointer + 1,
        None if m.op(inst) == Op::ControlBarrier => 1,
        None if m.op(inst) == Op::MemoryBarrier => 0,
        None => return,
    };
    if m.bits(m.arg(inst, place)) == Some(Scope::Device as u64) {
        m.args_mut(inst)[place] = m.u32(Scope::QueueFamily as u32);
    }
}

/// In the old model, each barrier of a tessellation control stage orders its outputs. In the new one
/// it must say so, and needs an order and a scope to say it with.
fn order_outputs(m: &mut Module) {
    let mut barriers = Vec::new();
    for entry in m.entry_points.iter().filter(|it| it.stage == ExecutionModel::TessellationControl)
    {
        for function in m.reachable_from(entry.function).functions {
            m.walk(m.body(function), &mut |inst| {
                if m.op(inst) == Op::ControlBarrier {
                    barriers.push(inst);
                }
            });
        }
    }
    let orders =
        MemorySemantics::ACQUIRE | MemorySemantics::RELEASE | MemorySemantics::ACQUIRE_RELEASE;
    for barrier in barriers {
        let &[execution_scope, mut memory_scope, semantics] = m.args(barrier) else { continue };
        let Some(bits) = m.bits(semantics) else { continue };
        let mut semantics =
            MemorySemantics::from_bits_retain(bits as u32) | MemorySemantics::OUTPUT_MEMORY;
        if !semantics.intersects(orders) {
            semantics |= MemorySemantics::ACQUIRE_RELEASE;
            memory_scope = m.u32(Scope::Workgroup as u32);
        }
        let semantics = m.u32(semantics.bits());
        m.set_args(barrier, &[execution_scope, memory_scope, semantics]);
    }
}
