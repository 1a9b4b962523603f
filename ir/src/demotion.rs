//! Tells a demotion from one that could as well end the invocation.
//!
//! A demoted invocation has no effects, but it goes on to give its neighbours the values that their
//! derivatives need. So the two differ only if a convergent op can run afterwards.

use crate::{Block, Function, HashMap, HashSet, Module, Op, Props, Value};

impl Module {
    /// The [`Op::Demote`] instructions after which a derivative, an implicit-LOD sample or a subgroup op
    /// may run.
    pub fn observed_demotions(&self) -> HashSet<Value> {
        let mut walker = Walker {
            m: self,
            converges: HashMap::default(),
            visited: HashSet::default(),
            observed: HashSet::default(),
        };
        if self.may_hold(Op::Demote) {
            for &function in self.functions() {
                walker.function(function, false);
            }
        }
        walker.observed
    }
}

struct Walker<'m> {
    m: &'m Module,
    /// Whether a convergent op may run in each construct and function.
    converges: HashMap<Value, bool>,
    /// The functions that have been walked, each with whether such an op may follow it.
    visited: HashSet<(Function, bool)>,
    observed: HashSet<Value>,
}

impl Walker<'_> {
    fn function(&mut self, function: Function, is_followed: bool) {
        if self.visited.insert((function, is_followed)) {
            self.block(self.m.body(function), is_followed);
        }
    }

    /// Walks backwards. `is_followed` says whether a convergent op may run after the block.
    fn block(&mut self, block: Block, mut is_followed: bool) {
        let m = self.m;
        for inst in std::iter::successors(m.last(block), |&inst| m.before(inst)) {
            let converges = self.may_converge(inst);
            match m.op(inst) {
                Op::Demote if is_followed => _ = self.observed.insert(inst),
                Op::Call => self.function(m.callee(inst), is_followed),
                op => {
                    // One block of these may run after another.
                    let is_repeated = converges && matches!(op, Op::Loop | Op::Cascade);
                    for inner in m.blocks(inst) {
                        self.block(inner, is_followed || is_repeated);
                    }
                }
            }
            is_followed |= converges;
        }
    }

    fn may_converge(&mut self, inst: Value) -> bool {
        let m = self.m;
        let (key, blocks) = match m.op(inst) {
            Op::Call => (m.callee(inst).value(), [m.body(m.callee(inst))][..].into()),
            op if op.is(Props::CONSTRUCT) => (inst, m.blocks(inst)),
            op => return op.is(Props::CONVERGENT) || matches!(op, Op::Opaque | Op::IsHelper),
        };
        if let Some(&known) = self.converges.get(&key) {
            return known;
        }
        let converges =
            blocks.iter().any(|&block| m.insts(block).any(|inner| self.may_converge(inner)));
        self.converges.insert(key, converges);
        converges
    }
}
