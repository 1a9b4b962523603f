//! Takes offsets and strides off the types of variables that Vulkan lays out itself.
//!
//! Vulkan refuses them in workgroup memory, where naga leaves them, and from SPIR-V 1.5 in local
//! and private variables too. Each such variable gets a bare twin of its type, and whole loads and
//! stores convert.

use planish_ir::spirv::{Capability, Decoration, StorageClass};
use planish_ir::views::Store;
use planish_ir::{Builder, HashMap, Module, Op, Subject, Type, TypeKind, Value, Values, Version};

pub(super) fn remove_forbidden(m: &mut Module) {
    let mut twins = Twins::default();
    let mut pointers = HashMap::default();
    for ty in m.all_types() {
        let Some((class, held)) = m.pointee(ty).filter(|&(class, _)| is_forbidden(m, class)) else {
            continue;
        };
        let bare = twins.of(m, held);
        if bare != held {
            pointers.insert(ty, m.pointer(class, bare));
        }
    }
    if pointers.is_empty() {
        return;
    }
    let mut values = m.globals().to_vec();
    for &function in m.functions() {
        values.extend(m.params(m.body(function)));
        m.walk(m.body(function), &mut |inst| values.push(inst));
    }
    // An instruction that is not modelled, or a specialized initializer, needs the type as it is.
    let is_unknown = |&value: &Value| {
        let changes = |&value: &Value| pointers.contains_key(&m.ty(value));
        match m.op(value) {
            Op::Load | Op::Store | Op::Access | Op::Copy | Op::Call => false,
            Op::Var | Op::Global => {
                changes(&value) && !m.args(value).iter().all(|&start| m.is_constant(start))
            }
            _ => m.args(value).iter().any(changes),
        }
    };
    if values.iter().any(is_unknown) {
        return;
    }
    for value in values {
        m.resolve_operands(value);
        if let Some(&bare) = pointers.get(&m.ty(value)) {
            m.set_type(value, bare);
        }
        convert(m, value);
    }
    m.resolve_aliases();
}

fn is_forbidden(m: &Module, class: StorageClass) -> bool {
    match class {
        StorageClass::Workgroup => !m.has_capability(Capability::WorkgroupMemoryExplicitLayoutKHR),
        StorageClass::Function | StorageClass::Private => m.header.version >= Version::V1_5,
        _ => false,
    }
}

/// Makes an instruction fit the new type of its pointer.
fn convert(m: &mut Module, inst: Value) {
    // An untyped pointer has no pointee, and its loads and stores stay as they are.
    if let Some(Store { pointer, value, .. }) = m.as_store(inst)
        && let Some((_, held)) = m.pointee(m.ty(pointer))
    {
        let value = converted(m, value, held, inst);
        m.set_stored_value(inst, value);
    } else if let Some(initializer) = m.initializer(inst) {
        let value = converted(m, initializer, m.pointee_of(inst), inst);
        m.set_args(inst, &[value]);
    } else if let Some(load) = m.as_load(inst)
        && let Some((_, held)) = m.pointee(m.ty(load.pointer))
        && held != m.ty(inst)
    {
        let args = m.copy_args(inst);
        let bare_load = Builder::replacing(m, inst).inst(Op::Load, held, &args);
        m.set_op(inst, Op::CopyLogical);
        m.set_args(inst, &[bare_load]);
    }
}

/// `value` as a value of `ty`, for `user`.
fn converted(m: &mut Module, value: Value, ty: Type, user: Value) -> Value {
    match retyped_constant(m, value, ty) {
        Some(constant) => constant,
        None => Builder::before(m, user).inst(Op::CopyLogical, ty, &[value]),
    }
}

fn retyped_constant(m: &mut Module, value: Value, ty: Type) -> Option<Value> {
    match m.op(value) {
        _ if m.ty(value) == ty => Some(value),
        Op::Null => Some(m.null(ty)),
        Op::Undef => Some(m.undef(ty)),
        Op::Composite => {
            let parts = (0..)
                .zip(m.copy_args(value))
                .map(|(index, part)| retyped_constant(m, part, m.part_type(ty, index)?));
            let parts: Values = parts.collect::<Option<_>>()?;
            Some(m.composite(ty, &parts))
        }
        _ => None,
    }
}

/// For each struct, the same with no layout.
#[derive(Default)]
struct Twins(HashMap<Type, Type>);

impl Twins {
    fn of(&mut self, m: &mut Module, ty: Type) -> Type {
        match m.kind(ty) {
            TypeKind::Array { element, len, .. } => {
                let element = self.of(m, element);
                m.intern(TypeKind::Array { element, len, stride: None })
            }
            TypeKind::Struct(_) => self.0.get(&ty).copied().unwrap_or_else(|| {
                let twin = self.of_struct(m, ty);
                *self.0.entry(ty).or_insert(twin)
            }),
            _ => ty,
        }
    }

    fn of_struct(&mut self, m: &mut Module, ty: Type) -> Type {
        let members: Vec<Type> =
            m.members(ty).to_vec().into_iter().map(|member| self.of(m, member)).collect();
        if members == m.members(ty) && !m.has_decoration(Subject::Member(ty, 0), Decoration::Offset)
        {
            return ty;
        }
        let twin = m.declare_struct();
        let pairs = (0..members.len() as u32)
            .map(|index| (Subject::Member(ty, index), Subject::Member(twin, index)));
        for (from, to) in pairs.chain([(ty.into(), twin.into())]) {
            m.copy_name(from, to);
        }
        m.define_struct(twin, members);
        twin
    }
}
