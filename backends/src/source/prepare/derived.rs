//! Source has specialization constants that are scalars with an id. Whatever is derived from them is
//! computed where it is used, and the compiler folds it once they are set.

use super::super::lacks;
use planish_ir::spirv::Decoration;
use planish_ir::{Builder, HashMap, HashSet, Module, Op, Result, Value, Values};

fn is_specialization(op: Op) -> bool {
    matches!(op, Op::Spec | Op::SpecOp | Op::SpecComposite | Op::Decorated)
}

/// Makes plain constants of the declarations that no pipeline can change. `defaults` has the value of each.
pub fn fix_unsettable(m: &mut Module, defaults: &HashMap<Value, Value>) {
    let mut settable = HashSet::default();
    let mut fixed = HashMap::default();
    for &global in m.globals().iter().filter(|&&global| is_specialization(m.op(global))) {
        if m.has_decoration(global, Decoration::SpecId)
            || m.args(global).iter().any(|arg| settable.contains(arg))
        {
            settable.insert(global);
        } else if let Some(&constant) = defaults.get(&global) {
            fixed.insert(global, constant);
        }
    }
    if !fixed.is_empty() {
        m.spell_out_workgroup_size();
        m.substitute_constants(&fixed);
    }
}

/// Computes each derived constant at the start of the functions that use it.
pub fn compute_in_functions(m: &mut Module) -> Result<()> {
    let is_derived = |m: &Module, value| is_specialization(m.op(value)) && m.op(value) != Op::Spec;
    if !m.globals().iter().any(|&global| is_derived(m, global)) {
        return Ok(());
    }
    for function in m.functions().to_vec() {
        let Some(start) = m.first(m.body(function)) else { continue };
        let mut users = Vec::new();
        m.walk(m.body(function), &mut |inst| {
            if m.args(inst).iter().any(|&arg| is_derived(m, arg)) {
                users.push(inst);
            }
        });
        let mut computed = HashMap::default();
        for user in users {
            let args =
                m.copy_args(user).into_iter().map(|arg| compute(m, arg, start, &mut computed));
            let args = args.collect::<Result<Values>>()?;
            m.set_args(user, &args);
        }
    }
    Ok(())
}

fn compute(
    m: &mut Module,
    value: Value,
    start: Value,
    computed: &mut HashMap<Value, Value>,
) -> Result<Value> {
    if let Some(&known) = computed.get(&value) {
        return Ok(known);
    }
    let (op, operands) = match (m.op(value), m.args(value)) {
        (Op::Decorated, &[constant]) => return compute(m, constant, start, computed),
        (Op::SpecComposite, parts) => (Op::Construct, Values::from(parts)),
        (Op::SpecOp, [opcode, operands @ ..]) => match m
            .grammar()
            .instruction(m.word(*opcode))
            .map(|entry| entry.op)
        {
            None | Some(Op::Opaque) => {
                return Err(lacks(format_args!("an `{}` among its constants", m.op_name(value))));
            }
            Some(op) => (op, operands.into()),
        },
        _ => return Ok(value),
    };
    let operands = operands
        .into_iter()
        .map(|operand| compute(m, operand, start, computed))
        .collect::<Result<Values>>()?;
    let ty = m.ty(value);
    let inst = Builder::before(m, start).inst(op, ty, &operands);
    m.copy_name(value, inst);
    computed.insert(value, inst);
    Ok(inst)
}
