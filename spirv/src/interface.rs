//! The variables that each entry point lists.

use planish_ir::{EntryPoint, HashMap, HashSet, Module, Op, Value, Version};
use rspirv::spirv::{Op as Spv, StorageClass};

/// The variables that an entry point may have to list, each with its place among the declarations.
/// Before SPIR-V 1.4 those are only inputs and outputs.
pub struct Interfaces(HashMap<Value, usize>);

impl Interfaces {
    /// Finds the variables of a module that an entry point may have to list.
    pub fn of(m: &Module) -> Self {
        let belongs = |&value: &Value| {
            let class = m.class_of(value);
            let is_port = matches!(class, Some(StorageClass::Input | StorageClass::Output));
            is_variable(m, value) && (is_port || m.header.version >= Version::V1_4)
        };
        Interfaces(m.globals().iter().copied().filter(belongs).zip(0..).collect())
    }

    /// What the input listed for an entry point, then what else it uses and must list.
    pub fn listed(&self, m: &Module, entry: &EntryPoint) -> Vec<Value> {
        let Interfaces(positions) = self;
        let mut seen = HashSet::default();
        let mut is_new =
            |variable: &Value| positions.contains_key(variable) && seen.insert(*variable);
        let mut list: Vec<Value> = entry.interface.iter().copied().filter(&mut is_new).collect();
        if list.len() < positions.len() {
            let mut more: Vec<Value> =
                m.used_by(entry.function).into_iter().filter(is_new).collect();
            more.sort_unstable_by_key(|variable| positions[variable]);
            list.append(&mut more);
        }
        list
    }
}

fn is_variable(m: &Module, value: Value) -> bool {
    m.op(value) == Op::Global
        || matches!(m.opaque_opcode(value), Some(Spv::Variable | Spv::UntypedVariableKHR))
}
