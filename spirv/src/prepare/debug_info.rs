//! Leaves in the debug information only values that can be written where it names them.
//!
//! Passes do not keep a value alive, or in scope, for a debugger. So this is where a variable is found
//! to be unavailable.

use planish_ir::debug::{Operand, Record, RecordKind, number};
use planish_ir::spirv::StorageClass;
use planish_ir::{Block, Module, NumberType, Op, Table, Type, TypeKind, Value, Version};

pub(super) fn settle(m: &mut Module) {
    if m.debug_info().is_none() {
        return;
    }
    let mut settler = Settler { is_visible: m.table(), has_constants: Table::default() };
    settler.show(m.globals(), true);
    settler.settle_nodes(m);
    for function in m.functions().to_vec() {
        let body = m.body(function);
        settler.show(m.params(body), true);
        settler.visit_block(m, body);
        settler.show(m.params(body), false);
    }
    if m.header.version < Version::V1_6 {
        m.header.add_extension("SPV_KHR_non_semantic_info");
    }
    if m.debug_info().is_some_and(|it| it.node_ids().any(|id| it.refers_forward(id))) {
        m.header.add_extension("SPV_KHR_relaxed_extended_instruction");
    }
}

struct Settler {
    /// Whether each declaration, parameter and instruction can be used where the walk is.
    is_visible: Table<Value, bool>,
    /// The answers of [`Settler::has_constants`].
    has_constants: Table<Type, Option<bool>>,
}

impl Settler {
    fn show(&mut self, values: &[Value], is_visible: bool) {
        for &value in values {
            self.is_visible[value] = is_visible;
        }
    }

    /// Whether the module may have a constant of this type. It may have lost the capability.
    fn has_constants(&mut self, m: &Module, ty: Type) -> bool {
        if let Some(known) = self.has_constants[ty] {
            return known;
        }
        let has = match (m.kind(ty), m.shape(ty)) {
            (_, Some(shape)) => {
                let needed = NumberType::of(shape.scalar).and_then(NumberType::capability);
                needed.is_none_or(|capability| m.has_capability(capability))
            }
            (TypeKind::Array { element, len: Some(_), .. }, _) => self.has_constants(m, element),
            (TypeKind::Struct(_), _) => m.members(ty).iter().all(|&it| self.has_constants(m, it)),
            _ => false,
        };
        self.has_constants[ty] = Some(has);
        has
    }

    fn is_available(&mut self, m: &Module, value: Value) -> bool {
        if m.is_constant(value) {
            self.has_constants(m, m.ty(value))
        } else {
            self.is_visible[value] && m.ty(value) != Type::VOID
        }
    }

    fn settle_nodes(&mut self, m: &mut Module) {
        for id in m.ensure_debug_info().node_ids() {
            let mut node = m.ensure_debug_info().node(id).clone();
            for operand in &mut node.operands {
                let Operand::Value(value) = *operand else { continue };
                let value = m.resolve(value);
                let is_text_or_type = matches!(m.op(value), Op::String | Op::TypeRef);
                *operand = if is_text_or_type || self.is_available(m, value) {
                    Operand::Value(value)
                } else if node.number == number::GLOBAL_VARIABLE {
                    Operand::Gone
                } else {
                    // Elsewhere a value is a size, and zero says that it is not known.
                    Operand::Number(0)
                };
            }
            *m.ensure_debug_info().node_mut(id) = node;
        }
    }

    fn visit_block(&mut self, m: &mut Module, block: Block) {
        self.visit_anchor(m, block.value());
        let mut defined = Vec::new();
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            let blocks = m.blocks(inst);
            for &inner in &blocks {
                self.show(m.params(inner), true);
                self.visit_block(m, inner);
                // The continuing block of a loop sees the parameters of its body.
                self.show(m.params(inner), m.op(inst) == Op::Loop);
            }
            for &inner in &blocks {
                self.show(m.params(inner), false);
            }
            let results = if blocks.is_empty() { &[inst] } else { m.results(inst) };
            self.show(results, true);
            defined.extend_from_slice(results);
            self.visit_anchor(m, inst);
        }
        self.show(&defined, false);
    }

    fn visit_anchor(&mut self, m: &mut Module, anchor: Value) {
        m.edit_records_on(anchor, &mut |m, records| {
            records.retain_mut(|record| self.settle_record(m, record));
            records.dedup();
        });
    }

    /// Says whether the record stays.
    fn settle_record(&mut self, m: &mut Module, record: &mut Record) -> bool {
        if record.kind == RecordKind::Statement {
            return true;
        }
        // A handle is written only in the blocks that use it, but its descriptor is always there.
        if let Some(load) = record.value.and_then(|value| m.as_load(value))
            && m.class_of(load.pointer) == Some(StorageClass::UniformConstant)
            && m.op(m.resolve(load.pointer)) == Op::Global
        {
            record.kind = RecordKind::Declare;
            record.value = Some(m.resolve(load.pointer));
        }
        let available = record.value.filter(|&value| self.is_available(m, value));
        if record.kind == RecordKind::Declare {
            return available.is_some_and(|pointer| can_be_declared(m, pointer));
        }
        record.value = available.filter(|&value| !m.is_handle(m.ty(value)));
        if record.value.is_none() {
            let ty = if self.has_constants(m, record.ty) { record.ty } else { Type::U32 };
            record.value = Some(m.undef(ty));
        }
        true
    }
}

/// Whether a value is written as an `OpVariable` or an `OpFunctionParameter`.
fn can_be_declared(m: &Module, pointer: Value) -> bool {
    match m.op(pointer) {
        Op::Var | Op::Global => true,
        Op::Param => m.as_function(m.owner(m.param_block(pointer))).is_some(),
        _ => m.opaque_opcode(pointer) == Some(rspirv::spirv::Op::Variable),
    }
}
