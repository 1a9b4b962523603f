//! The variables that each entry point lists.

use planish_ir::{EntryPoint, Function, HashSet, Module, Op, Value, Version};
use rspirv::spirv::StorageClass;

/// What the input listed for an entry point, then what else it uses and must list. Before
/// SPIR-V 1.4 that is only inputs and outputs.
pub(crate) fn listed(m: &Module, entry: &EntryPoint) -> Vec<Value> {
    let belongs = |&value: &Value| match m.pointee(m.ty(value)) {
        Some((class, _)) if m.header.version < Version::V1_4 => {
            matches!(class, StorageClass::Input | StorageClass::Output)
        }
        Some(_) => m.op(value) == Op::Global,
        None => m.op(value) == Op::Opaque && m.word(m.arg(value, 0)) == UNTYPED_VARIABLE,
    };
    let variables: Vec<Value> = m.globals().iter().copied().filter(belongs).collect();

    let mut seen = HashSet::default();
    let mut list: Vec<Value> =
        entry.interface.iter().copied().filter(|v| belongs(v) && seen.insert(*v)).collect();
    if list.len() < variables.len() {
        let used = used_by(m, entry.function);
        list.extend(variables.iter().filter(|&v| used.contains(v) && !seen.contains(v)));
    }
    list
}

const UNTYPED_VARIABLE: u32 = rspirv::spirv::Op::UntypedVariableKHR as u32;

/// The functions and declarations that `function` and its callees name.
fn used_by(m: &Module, function: Function) -> HashSet<Value> {
    let (mut used, mut pending) = (HashSet::default(), vec![function]);
    while let Some(function) = pending.pop() {
        m.walk(m.body(function), &mut |inst| {
            for &arg in m.args(inst) {
                if matches!(m.op(arg), Op::Global | Op::Opaque | Op::Function) && used.insert(arg) {
                    pending.extend(m.as_function(arg));
                }
            }
        });
    }
    used
}
