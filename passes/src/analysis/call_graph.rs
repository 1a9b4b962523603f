//! The call graph: which functions can run, and how often each is named.

use planish_ir::{Function, HashMap, HashSet, Module, Op};

/// Shaders do not recurse, so the graph has no cycle and a post-order lists callees first.
#[derive(Default, PartialEq, Eq)]
pub struct CallGraph {
    /// The functions that can run, each after those that it calls.
    pub bottom_up: Vec<Function>,
    /// How many times those functions name each function.
    callers: HashMap<Function, u32>,
}

/// An entry of the stack of the depth-first search.
enum Visit {
    Enter(Function),
    /// All callees of the function have been listed.
    Leave(Function),
}

impl CallGraph {
    pub fn of(m: &Module) -> Self {
        let mut graph = CallGraph::default();
        if let [only] = *m.functions() {
            graph.bottom_up.push(only);
            return graph;
        }
        let mut seen = HashSet::default();
        let mut stack: Vec<Visit> =
            m.exported_functions().into_iter().rev().map(Visit::Enter).collect();
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Leave(function) => graph.bottom_up.push(function),
                Visit::Enter(function) if seen.insert(function) => {
                    stack.push(Visit::Leave(function));
                    graph.push_callees(m, function, &mut stack);
                }
                Visit::Enter(_) => {}
            }
        }
        graph
    }

    /// An opaque instruction may name a function too, as a callback.
    fn push_callees(&mut self, m: &Module, function: Function, stack: &mut Vec<Visit>) {
        m.walk(m.body(function), &mut |inst| {
            if matches!(m.op(inst), Op::Call | Op::Opaque) {
                for callee in m.args(inst).iter().filter_map(|&arg| m.as_function(arg)) {
                    *self.callers.entry(callee).or_default() += 1;
                    stack.push(Visit::Enter(callee));
                }
            }
        });
    }

    /// How many times the functions that can run name `function`.
    pub fn callers(&self, function: Function) -> u32 {
        self.callers.get(&function).copied().unwrap_or(0)
    }
}

/// The functions that can run, each after those that it calls.
pub fn callees_first(m: &Module) -> Vec<Function> {
    CallGraph::of(m).bottom_up
}
