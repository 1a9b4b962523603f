//! A module as a graph, for a graph neural network. `docs/python.md` has the kinds of edge.

use planish::ir::{HashMap, Module, Op, Props, Value};

/// The order is that of `EDGE_KINDS` in `_module.py`.
#[derive(Clone, Copy)]
enum EdgeKind {
    Operand,
    Next,
    Jump,
    Phi,
    Merge,
    Parameter,
}

#[derive(Default)]
pub struct Graph {
    /// The index of each node's op.
    pub nodes: Vec<i64>,
    pub sources: Vec<i64>,
    pub targets: Vec<i64>,
    pub kinds: Vec<i64>,
    pub positions: Vec<i64>,
}

struct Builder<'m> {
    m: &'m Module,
    graph: Graph,
    /// The value of each node, and the node of each of those.
    values: Vec<Value>,
    numbers: HashMap<Value, usize>,
}

/// Nodes are numbered as they are reached from the functions and the globals, so that the arrays do not
/// depend on what the arena once held.
pub fn of(m: &Module) -> Graph {
    let mut builder =
        Builder { m, graph: Graph::default(), values: Vec::new(), numbers: HashMap::default() };
    for &function in m.functions() {
        builder.node(function.value());
    }
    for &global in m.globals() {
        builder.node(global);
    }
    let mut done = 0;
    while let Some(&value) = builder.values.get(done) {
        builder.add_edges(value);
        done += 1;
    }
    builder.graph
}

impl Builder<'_> {
    fn node(&mut self, value: Value) -> i64 {
        let number = *self.numbers.entry(value).or_insert_with(|| {
            self.graph.nodes.push(self.m.op(value).index() as i64);
            self.values.push(value);
            self.values.len() - 1
        });
        number as i64
    }

    fn edge(&mut self, source: Value, target: Value, kind: EdgeKind, position: usize) {
        let (source, target) = (self.node(source), self.node(target));
        self.graph.sources.push(source);
        self.graph.targets.push(target);
        self.graph.kinds.push(kind as i64);
        self.graph.positions.push(position as i64);
    }

    fn add_edges(&mut self, value: Value) {
        let m = self.m;
        let op = m.op(value);
        if let Some(block) = m.as_block(value) {
            for (position, &param) in m.params(block).iter().enumerate() {
                self.edge(value, param, EdgeKind::Parameter, position);
            }
            let mut previous = value;
            for inst in m.insts(block) {
                self.edge(previous, inst, EdgeKind::Next, 0);
                previous = inst;
            }
            return;
        }
        if matches!(op, Op::Text | Op::String) {
            return;
        }
        for (position, &operand) in m.args(value).iter().enumerate() {
            self.edge(operand, value, EdgeKind::Operand, position);
        }
        if op.is(Props::CONSTRUCT) {
            self.edge(value, m.merge(value).value(), EdgeKind::Merge, 0);
        }
        if op.is(Props::JUMP) {
            let target = m.target(value);
            self.edge(value, target.value(), EdgeKind::Jump, 0);
            self.add_phi_edges(m.args(value), m.params(target));
        }
        if let Some(view) = m.as_loop(value) {
            self.add_phi_edges(view.initial, m.params(view.body));
        }
    }

    fn add_phi_edges(&mut self, passed: &[Value], params: &[Value]) {
        for (position, (&value, &param)) in passed.iter().zip(params).enumerate() {
            self.edge(value, param, EdgeKind::Phi, position);
        }
    }
}
