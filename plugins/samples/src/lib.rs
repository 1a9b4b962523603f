//! Small passes for the tests and the benchmark. `benches/src/bin/abi.rs` has the first four again,
//! built in.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

use planish_sdk::{Error, Module, Op, Pass, Props, Registry, Result, Value};
use rustc_hash::FxHashMap;

planish_sdk::plugin!(register);

fn register(registry: &mut Registry) {
    registry.pass(Pass::new("sample-guard", "keeps negative numbers out of pow and sqrt", guard));
    registry.pass(Pass::new("sample-reuse", "reuses equal pure values within a block", reuse));
    registry.pass(Pass::new("sample-unused", "warns of values that nothing uses", unused));
    registry.pass(Pass::new(
        "sample-unused-calls",
        "the same, with a call for each instruction",
        unused_calls,
    ));
    registry.pass(Pass::new("sample-swap", "wrongly computes b - a for a - b", swap));
    registry.pass(Pass::new("sample-panic", "panics", |m| {
        panic!("{} functions", m.header().functions.len())
    }));
}

fn guard(m: &Module) -> Result {
    for &inst in m.find(&[Op::Pow, Op::Sqrt]) {
        let mut args = m.operands(inst);
        if let [base, ..] = &mut args[..] {
            *base = m.insert(inst, Op::FMax, &[*base, m.make_bits(m.type_of(inst), 0)]);
        }
        m.set_operands(inst, &args);
    }
    Ok(())
}

fn swap(m: &Module) -> Result {
    for &inst in m.find(&[Op::ISub, Op::FSub]) {
        let mut args = m.operands(inst);
        args.reverse();
        m.set_operands(inst, &args);
    }
    Ok(())
}

fn reuse(m: &Module) -> Result {
    let mut blocks: Vec<Value> = m.header().functions.iter().map(|&f| m.operand(f, 0)).collect();
    let mut known = FxHashMap::default();
    while let Some(block) = blocks.pop() {
        known.clear();
        for inst in m.instructions(block) {
            let op = m.op(inst);
            let props = m.props(op);
            if props.contains(Props::CONSTRUCT) {
                blocks.extend(m.operands(inst).into_iter().filter(|&arg| m.op(arg) == Op::Block));
            } else if props.contains(Props::SPECULATABLE) {
                let first = *known
                    .entry((op, m.type_of(inst), m.flags(inst), m.operands(inst)))
                    .or_insert(inst);
                if first != inst {
                    m.replace(inst, first);
                }
            }
        }
    }
    Ok(())
}

fn unused(m: &Module) -> Result {
    let all = m.scan(&[]);
    let mut is_used = vec![false; m.header().value_count];
    for inst in all.clone() {
        for arg in inst.operands {
            is_used[arg.index()] = true;
        }
    }
    warn_of_unused(
        m,
        all.filter(|inst| !is_used[inst.value.index()] && m.props(inst.op).contains(Props::PURE))
            .count(),
    )
}

fn unused_calls(m: &Module) -> Result {
    let all = m.find(&[]);
    let mut is_used = vec![false; m.header().value_count];
    for &inst in all {
        for arg in &m.operands(inst) {
            is_used[arg.index()] = true;
        }
    }
    let count = all
        .iter()
        .filter(|&&inst| !is_used[inst.index()] && m.props(m.op(inst)).contains(Props::PURE))
        .count();
    warn_of_unused(m, count)
}

fn warn_of_unused(m: &Module, count: usize) -> Result {
    if count > 0 {
        m.warn(Error::new(format!("{count} values are not used")));
    }
    Ok(())
}
