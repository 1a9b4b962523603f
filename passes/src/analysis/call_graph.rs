//! Which functions call which.

use planish_ir::{Function, HashMap, HashSet, Module, Op};

pub struct CallGraph {
    /// The functions that can run, each after those that it calls.
    pub bottom_up: Vec<Function>,
    /// How many times those functions name each function.
    callers: HashMap<Function, u32>,
}

impl CallGraph {
    pub fn of(m: &Module) -> Self {
        let mut graph = CallGraph { bottom_up: Vec::new(), callers: HashMap::default() };
        if let [only] = *m.functions() {
            graph.bottom_up.push(only);
            return graph;
        }
        let mut seen = HashSet::default();
        // Each function, and whether its callees have been put above it.
        let exported = m.functions().iter().rev().filter(|&&function| m.is_exported(function));
        let mut stack: Vec<(Function, bool)> =
            exported.map(|&function| (function, false)).collect();
        while let Some((function, expanded)) = stack.pop() {
            if expanded {
                graph.bottom_up.push(function);
            } else if seen.insert(function) {
                stack.push((function, true));
                m.walk(m.body(function), &mut |inst| {
                    if matches!(m.op(inst), Op::Call | Op::Opaque) {
                        for callee in m.args(inst).iter().filter_map(|&arg| m.as_function(arg)) {
                            *graph.callers.entry(callee).or_default() += 1;
                            stack.push((callee, false));
                        }
                    }
                });
            }
        }
        graph
    }

    pub fn callers(&self, function: Function) -> u32 {
        self.callers.get(&function).copied().unwrap_or(0)
    }
}
