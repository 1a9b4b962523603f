//! Holds back the phis of a function until it is known which of them a load can see. That gives pruned SSA
//! with no analysis of liveness.

use bumpalo::Bump;
use planish_ir::{Block, Module, Op, ScratchTable, Value, Values};
use std::ops::Range;

/// A block that may get phis.
#[derive(Clone, Copy)]
pub struct JoinId(usize);

struct Join {
    block: Block,
    /// Where they are in [`PendingPhis::phis`].
    phis: Range<usize>,
    /// Where the ways to the block are in [`PendingPhis::edges`].
    edges: Range<usize>,
}

/// A jump, or a loop on its way into its body.
struct Edge {
    inst: Value,
    /// Where its value for the first phi is in [`PendingPhis::incoming`]. Those for the others follow.
    first_incoming: usize,
}

pub struct PendingPhis<'b> {
    joins: Vec<Join>,
    /// Parameters that are in no block yet, in the order of their ids.
    phis: Vec<(Value, JoinId)>,
    edges: Vec<Edge>,
    incoming: Vec<Value>,
    is_needed: ScratchTable<'b, Value, bool>,
}

impl<'b> PendingPhis<'b> {
    pub fn new(m: &Module, scratch: &'b Bump) -> Self {
        PendingPhis {
            joins: Vec::new(),
            phis: Vec::new(),
            edges: Vec::new(),
            incoming: Vec::new(),
            is_needed: m.table_in(scratch),
        }
    }

    /// `phis` must be newer than all earlier ones.
    pub fn add_join(&mut self, block: Block, phis: &[Value]) -> JoinId {
        let id = JoinId(self.joins.len());
        let start = self.phis.len();
        self.phis.extend(phis.iter().map(|&phi| (phi, id)));
        self.joins.push(Join { block, phis: start..self.phis.len(), edges: 0..0 });
        id
    }

    /// Adds an edge, with a value for each phi. The edges of one join must come one after another.
    pub fn add_edge(&mut self, JoinId(join): JoinId, inst: Value, passed: &[Value]) {
        let edges = &mut self.joins[join].edges;
        *edges = self.edges.len() - edges.len()..self.edges.len() + 1;
        self.edges.push(Edge { inst, first_incoming: self.incoming.len() });
        self.incoming.extend(passed.iter().copied());
    }

    /// Records that the code uses `value`, which may be a phi.
    #[inline]
    pub fn mark_needed(&mut self, value: Value) {
        self.is_needed[value] = true;
    }

    /// Gives each block the phis that are needed, and forgets them all.
    pub fn place(&mut self, m: &mut Module) {
        self.mark_incoming(m);
        for Join { block, phis, edges } in self.joins.drain(..) {
            let phis = &self.phis[phis];
            let needed_of = |values: &mut dyn Iterator<Item = Value>| -> Values {
                let pairs = values.zip(phis).filter(|(_, (phi, _))| self.is_needed[*phi]);
                pairs.map(|(value, _)| value).collect()
            };
            let needed = needed_of(&mut phis.iter().map(|&(phi, _)| phi));
            if needed.is_empty() {
                continue;
            }
            let mut params = m.copy_params(block);
            params.extend_from_slice(&needed);
            m.set_params(block, &params);
            for edge in &self.edges[edges] {
                let passed = needed_of(&mut self.incoming[edge.first_incoming..].iter().copied());
                m.append_args(edge.inst, &passed);
            }
        }
        self.phis.clear();
        self.edges.clear();
        self.incoming.clear();
    }

    /// What a needed phi is passed is needed too.
    fn mark_incoming(&mut self, m: &Module) {
        let is_needed = |&index: &usize| self.is_needed[self.phis[index].0];
        let mut worklist: Vec<usize> = (0..self.phis.len()).filter(is_needed).collect();
        while let Some(index) = worklist.pop() {
            let (_, JoinId(join)) = self.phis[index];
            let Join { phis, edges, .. } = &self.joins[join];
            for edge in &self.edges[edges.clone()] {
                let passed = self.incoming[edge.first_incoming + index - phis.start];
                if m.op(passed) == Op::Param && !self.is_needed[passed] {
                    self.is_needed[passed] = true;
                    worklist.extend(self.phis.binary_search_by_key(&passed, |&(phi, _)| phi));
                }
            }
        }
    }
}
