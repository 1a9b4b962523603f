//! Two rewrites of the ways out of a function, which spirv-opt needs before it can inline. Planish's
//! inliner needs neither, but other consumers of SPIR-V do.

use crate::analysis::callees_first;
use crate::manager::{Context, Pass};
use crate::transforms::inline::turn_returns_into_exits;
use planish_ir::{Builder, Function, HashMap, HashSet, Module, Op, Result, Type};

pub static MERGE_RETURN: Pass =
    Pass::new("merge-return", "leaves each function with one return, at its end", merge_returns)
        .knowing_cascades()
        .keeping_calls()
        .idempotent()
        .single_step();

pub static WRAP_KILL: Pass = Pass::new(
    "wrap-opkill",
    "moves each kill that a loop's continuing block can reach into a function of its own",
    wrap_kills,
)
.knowing_cascades()
.single_step();

fn merge_returns(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for function in m.functions().to_vec() {
        changed |= merge_returns_of(m, function);
    }
    Ok(changed)
}

/// Says whether the function had a return before its end.
pub fn merge_returns_of(m: &mut Module, function: Function) -> bool {
    let body = m.body(function);
    let mut returns_early = false;
    m.walk(body, &mut |inst| {
        returns_early |= m.op(inst) == Op::Return && Some(inst) != m.last(body);
    });
    if returns_early {
        let inner = m.new_block();
        m.move_block(body, inner.value());
        let scope = Builder::at_end(m, body).construct(Op::Scope, &[inner.value()]);
        let result = turn_returns_into_exits(m, function.value(), scope, inner);
        Builder::at_end(m, body).effect(Op::Return, result.as_slice());
    }
    returns_early
}

fn wrap_kills(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut wrappers = HashMap::<Op, Function>::default();
    for function in called_from_continuing_blocks(m) {
        let body = m.body(function);
        let is_wrapper = m.first(body) == m.last(body);
        if is_wrapper {
            continue;
        }
        m.walk_mut(body, &mut |m, inst| {
            let op = m.op(inst);
            if !matches!(op, Op::Kill | Op::Terminate) {
                return;
            }
            let wrapper = *wrappers.entry(op).or_insert_with(|| {
                let wrapper = m.add_function(Type::VOID, &[]);
                let body = m.body(wrapper);
                Builder::at_end(m, body).effect(op, &[]);
                wrapper
            });
            Builder::before(m, inst).effect(Op::Call, &[wrapper.value()]);
            let ty = m.ty(function.value());
            let result = (ty != Type::VOID).then(|| m.undef(ty));
            m.set_op(inst, Op::Return);
            m.set_args(inst, result.as_slice());
        });
    }
    Ok(!wrappers.is_empty())
}

fn called_from_continuing_blocks(m: &Module) -> Vec<Function> {
    let mut called = HashSet::<Function>::default();
    let mut callers_first = callees_first(m);
    callers_first.reverse();
    for &function in &callers_first {
        let mut blocks = Vec::new();
        if called.contains(&function) {
            blocks.push(m.body(function));
        } else {
            m.walk(m.body(function), &mut |inst| {
                blocks.extend(m.as_loop(inst).map(|view| view.continuing));
            });
        }
        for block in blocks {
            m.walk(block, &mut |inst| called.extend(m.as_call(inst).map(|call| call.callee)));
        }
    }
    callers_first.retain(|function| called.contains(function));
    callers_first
}
