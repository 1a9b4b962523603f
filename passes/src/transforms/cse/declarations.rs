//! Value numbering for the expressions on specialization constants. glslang declares one again for each
//! place that it stands, which would keep the equal code around those places apart.

use crate::utils::named_by_declarations;
use planish_ir::{HashMap, HashSet, Module, Op, Type, Value, Values};

/// Replaces each such expression with the first that equals it. Says whether there was any.
pub fn merge_equal_spec_ops(m: &mut Module) -> bool {
    let is_plain = |&global: &Value| m.op(global) == Op::SpecOp && m.flags(global).is_empty();
    let count = m.globals().iter().copied().filter(is_plain).count();
    if count < 2 {
        return false;
    }
    let mut leaders = HashMap::<(Type, Values), Value>::default();
    leaders.reserve(count);
    let mut merged = HashMap::<Value, Value>::default();
    let mut sizes = None;
    for global in m.globals().iter().copied().filter(is_plain) {
        let mut operands = m.copy_args(global);
        for operand in operands.iter_mut().filter(|it| m.op(**it) == Op::SpecOp) {
            *operand = *merged.get(operand).unwrap_or(operand);
        }
        let leader = *leaders.entry((m.ty(global), operands)).or_insert(global);
        // To merge the lengths of two arrays would merge their types.
        if leader != global && !sizes.get_or_insert_with(|| named_spec_ops(m)).contains(&global) {
            merged.insert(global, leader);
        }
    }
    if merged.is_empty() {
        return false;
    }
    m.substitute_constants(&merged);
    true
}

fn named_spec_ops(m: &Module) -> HashSet<Value> {
    let mut named = HashSet::default();
    named_by_declarations(m, |values| {
        named.extend(values.iter().filter(|&&value| m.op(value) == Op::SpecOp));
    });
    named
}
