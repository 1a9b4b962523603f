//! A fragment must begin and end its critical section exactly once, and DXC writes a pair round each
//! access to a rasterizer-ordered view. This leaves one pair in the entry point, outside all control
//! flow, that spans them all.

use crate::analysis::callees_first;
use crate::manager::{Context, Pass};
use crate::transforms::steps::exits::merge_returns_of;
use planish_ir::spirv::Op as Spv;
use planish_ir::{Builder, Function, HashSet, Module, Op, Result, Value};

pub static PLACE_INTERLOCK: Pass = Pass::new(
    "place-interlock",
    "makes one critical section of all those in a fragment shader",
    run,
)
.contract();

const BEGIN: Spv = Spv::BeginInvocationInterlockEXT;
const END: Spv = Spv::EndInvocationInterlockEXT;

fn is_marker(m: &Module, inst: Value) -> bool {
    matches!(m.opaque_opcode(inst), Some(BEGIN | END))
}

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut markers = Vec::new();
    // The functions that have a marker, or call one that does.
    let mut locking = HashSet::<Function>::default();
    for function in callees_first(m) {
        m.walk(m.body(function), &mut |inst| {
            if is_marker(m, inst) {
                markers.push(inst);
            }
            if locks(m, inst, &locking) {
                locking.insert(function);
            }
        });
    }
    let mut entries: Vec<Function> = m.entry_points.iter().map(|entry| entry.function).collect();
    entries.sort_unstable();
    entries.dedup();
    entries.retain(|entry| locking.contains(entry));
    if entries.iter().all(|&entry| has_one_section(m, entry, &locking)) {
        return Ok(false);
    }

    for entry in entries {
        // No return may lie between the two.
        merge_returns_of(m, entry);
        let span = locking_statements(m, entry, &locking);
        let (Some(&first), Some(after)) = (span.first(), span.last().and_then(|&it| m.after(it)))
        else {
            continue;
        };
        for (anchor, opcode) in [(first, BEGIN), (after, END)] {
            let opcode = m.literal(opcode as u32);
            Builder::before(m, anchor).effect(Op::Opaque, &[opcode]);
        }
    }
    for marker in markers {
        m.remove(marker);
    }
    Ok(true)
}

fn locks(m: &Module, inst: Value, locking: &HashSet<Function>) -> bool {
    is_marker(m, inst) || m.as_call(inst).is_some_and(|call| locking.contains(&call.callee))
}

/// The instructions directly in a function's body that are markers, or hold or call any.
fn locking_statements(m: &Module, function: Function, locking: &HashSet<Function>) -> Vec<Value> {
    let holds_lock = |&statement: &Value| {
        let mut found = locks(m, statement, locking);
        for block in m.blocks(statement) {
            m.walk(block, &mut |inst| found |= locks(m, inst, locking));
        }
        found
    };
    m.insts(m.body(function)).filter(holds_lock).collect()
}

fn has_one_section(m: &Module, entry: Function, locking: &HashSet<Function>) -> bool {
    let opcodes = locking_statements(m, entry, locking).into_iter().map(|it| m.opaque_opcode(it));
    opcodes.eq([Some(BEGIN), Some(END)])
}
