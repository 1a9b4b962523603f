//! The second half of doing without a 64-bit type: gives every value of it another type. This is the
//! `Expand` action of LLVM's type legalizer, done once only moves are left.
//!
//! A scalar becomes a `vec2<u32>` with its low word first, and a vector becomes an array of those.
//! Both have the bytes that they had, so every buffer keeps its layout.

use crate::analysis::missing_types::MissingTypes;
use planish_ir::{HashMap, Module, Op, Props, Subject, Type, TypeKind, Value, Values};

/// `missing` must find no [obstacle](MissingTypes::first_obstacle).
pub fn replace(m: &mut Module, missing: &MissingTypes) {
    let mut retyper = Retyper { missing, structs: HashMap::default() };
    retyper.define_structs(m);
    let mut values = m.globals().to_vec();
    for &function in m.functions() {
        values.push(function.value());
        values.extend(m.params(m.body(function)));
        m.walk(m.body(function), &mut |inst| {
            values.push(inst);
            if m.op(inst).is(Props::CONSTRUCT) {
                values.extend(m.blocks(inst).iter().flat_map(|&block| m.params(block)));
                values.extend(m.results(inst));
            }
        });
    }
    for &value in &values {
        let ty = retyper.ty(m, m.ty(value));
        m.set_type(value, ty);
        for position in 0..m.args(value).len() {
            m.args_mut(value)[position] = retyper.operand(m, m.arg(value, position));
        }
    }
    for value in values {
        if let (Op::Bitcast, &[from]) = (m.op(value), m.args(value))
            && m.ty(from) == m.ty(value)
        {
            m.substitute(value, from);
        }
    }
    m.resolve_aliases();
}

struct Retyper<'r> {
    missing: &'r MissingTypes,
    structs: HashMap<Type, Type>,
}

impl Retyper<'_> {
    /// All are declared first, since a struct may point to a later one.
    fn define_structs(&mut self, m: &mut Module) {
        let mut structs = m.defined_types().to_vec();
        structs.retain(|&ty| self.missing.is_in(ty) && matches!(m.kind(ty), TypeKind::Struct(_)));
        for &old in &structs {
            self.structs.insert(old, m.declare_struct());
        }
        for old in structs {
            let new = self.structs[&old];
            let members: Vec<Type> =
                m.members(old).to_vec().into_iter().map(|member| self.ty(m, member)).collect();
            let of_members = (0..members.len() as u32)
                .map(|index| (Subject::Member(old, index), Subject::Member(new, index)));
            m.define_struct(new, members);
            for (from, to) in of_members.chain([(old.into(), new.into())]) {
                m.copy_name(from, to);
                for decoration in m.decorations(from).to_vec() {
                    m.decorate(to, decoration);
                }
            }
        }
    }

    fn ty(&self, m: &mut Module, old: Type) -> Type {
        let kind = match m.kind(old) {
            _ if !self.missing.is_in(old) => return old,
            TypeKind::Scalar(_) => return m.vector(Type::U32, 2),
            TypeKind::Vector { lane, len } => TypeKind::Array {
                element: self.ty(m, lane),
                len: Some(m.u32(len.into())),
                stride: Some(8),
            },
            TypeKind::Array { element, len, stride } => {
                let is_wide = |len: &Value| self.missing.is_in(m.ty(*len));
                let short = len.filter(is_wide).and(m.part_count(old)).map(|count| m.u32(count));
                TypeKind::Array { element: self.ty(m, element), len: short.or(len), stride }
            }
            TypeKind::Pointer { class, pointee, stride } => {
                TypeKind::Pointer { class, pointee: self.ty(m, pointee), stride }
            }
            _ => return self.structs.get(&old).copied().unwrap_or(old),
        };
        m.intern(kind)
    }

    /// The constant that stands for an operand. Any other value keeps its id.
    fn operand(&self, m: &mut Module, old: Value) -> Value {
        if !m.is_constant(old) || !self.missing.is_in(m.ty(old)) {
            return old;
        }
        let ty = self.ty(m, m.ty(old));
        match (m.op(old), m.bits(old)) {
            (_, Some(bits)) => m.from_lanes(ty, &[bits & u64::from(u32::MAX), bits >> 32]),
            (Op::Null, _) => m.null(ty),
            (Op::Undef, _) => m.undef(ty),
            _ => {
                let parts = m.copy_args(old);
                let parts: Values = parts.into_iter().map(|part| self.operand(m, part)).collect();
                m.composite(ty, &parts)
            }
        }
    }
}
