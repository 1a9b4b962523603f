//! Removes each store of an undefined value: what the memory held is one of the values that it may be.
//!
//! HLSL front ends copy out every output, assigned or not, and some of those are not valid to use.

use crate::analysis::memory::{self, MemoryScope};
use crate::manager::{Context, Pass};
use planish_ir::{Module, Op, Result};

pub static UNDEFINED_STORES: Pass =
    Pass::new("drop-undefined-stores", "removes each store of an undefined value", run)
        .knowing_cascades()
        .keeping_calls()
        .idempotent()
        .single_step();

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    m.rewrite(|m, inst| {
        if m.as_store(inst).is_some_and(|store| m.op(store.value) == Op::Undef)
            && memory::scope(m, inst) == MemoryScope::Ordinary
        {
            m.remove(inst);
            changed = true;
        }
    });
    Ok(changed)
}
