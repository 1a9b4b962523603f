//! The variables that each entry point lists.

use planish_ir::{EntryPoint, Function, HashSet, Module, Op, Value, Version};
use rspirv::spirv::{Op as Spv, StorageClass};

/// What the input listed for an entry point, then what else it uses and must list. Before
/// SPIR-V 1.4 that is only inputs and outputs.
pub(crate) fn listed(m: &Module, entry: &EntryPoint) -> Vec<Value> {
    let belongs = |&value: &Value| {
        let class = m.storage_class(m.ty(value));
        let is_port = matches!(class, Some(StorageClass::Input | StorageClass::Output));
        is_variable(m, value) && (is_port || m.header.version >= Version::V1_4)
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

fn is_variable(m: &Module, value: Value) -> bool {
    m.op(value) == Op::Global
        || matches!(m.opaque_opcode(value), Some(Spv::Variable | Spv::UntypedVariableKHR))
}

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
