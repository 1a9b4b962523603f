//! Makes one of each set of equal structs, and declares each capability once. Other types, constants,
//! decorations and imports have no duplicates in the IR.

use crate::manager::{Context, Pass};
use planish_ir::{HashMap, HashSet, Module, Op, Result, Subject, Table, Type, TypeKind, Value};

pub static REMOVE_DUPLICATES: Pass = Pass::new(
    "remove-duplicates",
    "makes one of equal structs, whatever their names, and of equal capabilities",
    run,
)
.knowing_cascades()
.single_step();

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let count = m.header.capabilities.len();
    let mut seen = HashSet::default();
    m.header.capabilities.retain(|capability| seen.insert(capability.word()));
    let mut changed = m.header.capabilities.len() != count;

    // Each round can make the structs equal that hold those which it has merged.
    while let Some(merged) = equal_structs(m) {
        m.merge_types(merged);
        changed = true;
    }
    m.rewrite(|m, inst| {
        if let (Op::CopyLogical, &[from]) = (m.op(inst), m.args(inst))
            && m.ty(from) == m.ty(inst)
        {
            m.set_op(inst, Op::Copy);
        }
    });
    Ok(changed)
}

/// For each struct that equals an earlier one, that one.
fn equal_structs(m: &Module) -> Option<Table<Type, Option<Type>>> {
    let mut firsts = HashMap::default();
    let mut merged = None;
    for &ty in m.defined_types().iter().filter(|&&ty| matches!(m.kind(ty), TypeKind::Struct(_))) {
        let first = *firsts.entry((m.members(ty), decorations_of(m, ty))).or_insert(ty);
        if first != ty {
            merged.get_or_insert_with(Table::default)[ty] = Some(first);
        }
    }
    merged
}

/// The member, the kind and the operands of each decoration of a struct, in one order.
fn decorations_of(m: &Module, ty: Type) -> Vec<(Option<u32>, u32, &[Value])> {
    let members = (0..m.members(ty).len() as u32).map(Some);
    let mut all = Vec::new();
    for member in members.chain([None]) {
        let subject = member.map_or(ty.into(), |index| Subject::Member(ty, index));
        all.extend(
            m.decorations(subject).iter().map(|it| (member, it.kind.word(), &it.operands[..])),
        );
    }
    all.sort_unstable();
    all
}
