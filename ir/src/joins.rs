//! Finds the pointers that are chosen at a join.
//!
//! A parameter to which every edge passes the same pointer is written with no phi. Any other is one
//! of SPIR-V's variable pointers.

use crate::{HashMap, Module, Op, Props, Value};

#[derive(Default)]
pub(crate) struct PointerJoins {
    /// For each parameter that is a pointer, what the first edge has passed it.
    origins: HashMap<Value, Value>,
}

impl PointerJoins {
    /// Is shown each instruction in program order. Gives the pointers that `inst` makes a choice.
    pub fn chosen_by(&mut self, m: &Module, inst: Value) -> Vec<Value> {
        let mut chosen = Vec::new();
        let target = match m.as_loop(inst) {
            Some(repeat) => repeat.body,
            None if m.op(inst).is(Props::JUMP) => m.target(inst),
            None if m.op(inst) == Op::Select && m.class_of(inst).is_some() => return vec![inst],
            None => return chosen,
        };
        for (&param, &passed) in m.params(target).iter().zip(m.edge_args(inst)) {
            if m.class_of(param).is_some() {
                let origin = self.origins.get(&passed).copied().unwrap_or(passed);
                if *self.origins.entry(param).or_insert(origin) != origin {
                    chosen.push(param);
                }
            }
        }
        chosen
    }
}
