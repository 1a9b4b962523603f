//! Splits long constant tables into rows, since an array constructor of WGSL's has at most 2,047
//! operands. `table[i]` becomes `table[i / ROW][i % ROW]`, and stays constant data.

use super::super::LONGEST_CONSTRUCTOR;
use planish_ir::{Builder, HashMap, Module, Op, Type, TypeKind, Value, Values};

const ROW: u32 = 1024;

/// The element type and the length of the long array that a variable holds.
fn long_array(m: &Module, variable: Value) -> Option<(Type, u32)> {
    if !matches!(m.op(variable), Op::Var | Op::Global) {
        return None;
    }
    let held = m.pointee_of(variable);
    let TypeKind::Array { element, .. } = m.kind(held) else { return None };
    Some((element, m.part_count(held).filter(|&len| len as usize > LONGEST_CONSTRUCTOR)?))
}

pub fn split(m: &mut Module) {
    let mut variables: Vec<Value> =
        m.globals().iter().copied().filter(|&global| long_array(m, global).is_some()).collect();
    let mut users = HashMap::<Value, Vec<Value>>::default();
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| {
            if long_array(m, inst).is_some() {
                variables.push(inst);
            }
            for &variable in m.args(inst).iter().filter(|&&arg| long_array(m, arg).is_some()) {
                users.entry(variable).or_default().push(inst);
            }
        });
    }
    for variable in variables {
        let users = users.remove(&variable).unwrap_or_default();
        let stores_table = |&user: &Value| {
            m.as_store(user).is_some_and(|store| m.op(store.value) == Op::Composite)
        };
        let indexes =
            |&user: &Value| m.as_access(user).is_some_and(|access| !access.indices.is_empty());
        let has_table = m.args(variable).iter().any(|&start| m.op(start) == Op::Composite)
            || users.iter().any(stores_table);
        if has_table && users.iter().all(|user| stores_table(user) || indexes(user)) {
            split_variable(m, variable, &users);
        }
    }
}

fn split_variable(m: &mut Module, variable: Value, users: &[Value]) {
    let (Some((element, len)), Some(class)) = (long_array(m, variable), m.class_of(variable))
    else {
        return;
    };
    let mut array_of = |element, len| {
        let len = Some(m.u32(len));
        m.intern(TypeKind::Array { element, len, stride: None })
    };
    let row = array_of(element, ROW);
    let rows = array_of(row, len.div_ceil(ROW));
    let in_rows = |m: &mut Module, table: Value| {
        if m.op(table) != Op::Composite {
            return m.null(rows);
        }
        let mut elements = m.args(table).to_vec();
        elements.resize(len.next_multiple_of(ROW) as usize, m.null(element));
        let parts: Values =
            elements.chunks(ROW as usize).map(|elements| m.composite(row, elements)).collect();
        m.composite(rows, &parts)
    };
    let pointer = m.pointer(class, rows);
    m.set_type(variable, pointer);
    if let &[initializer] = m.args(variable) {
        let initializer = in_rows(m, initializer);
        m.set_args(variable, &[initializer]);
    }
    for &user in users {
        if let Some(store) = m.as_store(user) {
            let table = in_rows(m, store.value);
            m.set_stored_value(user, table);
        } else if let [base, index, ref inner @ ..] = m.copy_args(user)[..] {
            let (row, column) = split_index(m, user, index);
            m.set_args(user, &[&[base, row, column], inner].concat());
        }
    }
}

fn split_index(m: &mut Module, access: Value, index: Value) -> (Value, Value) {
    if let Some(index) = m.index_value(index) {
        return (m.u32(index / ROW), m.u32(index % ROW));
    }
    let ty = m.ty(index);
    let row_len = m.scalar(ty, ROW.into());
    let mut b = Builder::before(m, access);
    (b.inst(Op::UDiv, ty, &[index, row_len]), b.inst(Op::UMod, ty, &[index, row_len]))
}
