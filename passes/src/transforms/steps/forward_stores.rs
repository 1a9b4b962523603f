//! Store-to-load forwarding for local variables, within straight-line code. It makes no phi, so a loop
//! keeps its counter in a variable, which is the form that GLSL ES 1.00 needs.

use crate::analysis::memory;
use crate::manager::{Context, Pass};
use crate::utils::bodies;
use planish_ir::{Block, Flags, HashMap, Module, Op, Props, Result, Value};

pub static FORWARD_STORES: Pass = Pass::new(
    "forward-stores",
    "reuses what a local variable was last seen to hold, within straight-line code",
    run,
)
.knowing_cascades()
.keeping_calls()
.idempotent()
.single_step();

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for body in bodies(m) {
        changed |= visit_block(m, body);
    }
    Ok(changed)
}

fn visit_block(m: &mut Module, block: Block) -> bool {
    let mut changed = false;
    let mut contents = HashMap::<Value, Value>::default();
    let mut cursor = m.cursor(block);
    while let Some(inst) = cursor.next(m) {
        m.resolve_operands(inst);
        let variable = m.pointer_operand(inst).filter(|&pointer| {
            m.op(pointer) == Op::Var
                && !m.flags(pointer).contains(Flags::DECORATED)
                && memory::is_plain_access(m, inst)
        });
        match (m.op(inst), variable) {
            (Op::Load, Some(variable)) => {
                let held = *contents.entry(variable).or_insert(inst);
                if held != inst {
                    m.substitute(inst, held);
                    changed = true;
                }
            }
            (Op::Store, Some(variable)) => {
                contents.extend(m.as_store(inst).map(|store| (variable, store.value)));
            }
            (Op::Store, None)
                if let Some(pointer) = m.pointer_operand(inst)
                    && matches!(m.op(m.root_of(pointer)), Op::Var | Op::Global) =>
            {
                contents.remove(&m.root_of(pointer));
            }
            (op, _) if op.is(Props::WRITES | Props::CONSTRUCT) => contents.clear(),
            _ => {}
        }
        for inner in m.blocks(inst) {
            changed |= visit_block(m, inner);
        }
    }
    changed
}
