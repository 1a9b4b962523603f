//! Moves work out of the constructs that repeat it: out of a loop where no trip changes it, and out
//! of a branch where both arms do it.

use crate::analysis::Analyses;
use crate::analysis::memory::{self, MemoryScope};
use crate::analysis::{bodies, is_speculatable};
use crate::manager::{Choice, Context, Pass, choices};
use planish_ir::{Block, Flags, HashMap, Module, Op, Props, Result, Table, Type, Value, Values};

choices! {
    enum Source { All = "all", Loops = "loops", Branches = "branches" }
}
const FROM: Choice<Source> = Choice::new("from", "which constructs");

pub static HOIST: Pass =
    Pass::new("hoist", "moves invariant work out of loops, and common work out of branches", run)
        .knowing_cascades()
        .with_options(&[FROM.option])
        .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS));

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let from = cx.choice(&FROM);
    let mut hoister = Hoister {
        loops: matches!(from, Source::All | Source::Loops),
        branches: matches!(from, Source::All | Source::Branches),
        depths: m.table(),
        open: Vec::new(),
        changed: false,
    };
    bodies(m).into_iter().for_each(|body| hoister.block(m, body, 0));
    Ok(hoister.changed)
}

struct Hoister {
    loops: bool,
    branches: bool,
    /// How many constructs are around each value.
    depths: Table<Value, u16>,
    /// The loops around here, each with its own depth.
    open: Vec<(u16, Value)>,
    changed: bool,
}

/// Pointers and handles stay beside their users, which is where some drivers and writers want them.
fn is_movable(m: &Module, inst: Value) -> bool {
    let is_constant_load =
        || m.op(inst) == Op::Load && memory::scope(m, inst) == MemoryScope::Constant;
    m.is_data(m.ty(inst))
        && !m.op(inst).is(Props::CONVERGENT)
        && (m.op(inst).is(Props::PURE) || is_constant_load())
        && is_speculatable(m, inst)
}

impl Hoister {
    fn block(&mut self, m: &mut Module, block: Block, depth: u16) {
        m.params(block).iter().for_each(|&param| self.depths[param] = depth);
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            m.resolve_operands(inst);
            self.depths[inst] = depth;
            if m.op(inst).is(Props::CONSTRUCT) {
                self.construct(m, inst, depth);
            } else if !self.open.is_empty() {
                self.leave_loops(m, inst);
            }
        }
    }

    fn construct(&mut self, m: &mut Module, construct: Value, depth: u16) {
        let (outer, blocks) = (self.open.len(), m.blocks(construct));
        self.open.extend((self.loops && m.op(construct) == Op::Loop).then_some((depth, construct)));
        blocks.iter().for_each(|&block| self.block(m, block, depth + 1));
        self.open.truncate(outer);
        m.results(construct).iter().for_each(|&result| self.depths[result] = depth);
        if let (true, Op::If, &[then, otherwise]) = (self.branches, m.op(construct), &blocks[..]) {
            self.share(m, construct, [then, otherwise], depth);
        }
    }

    fn needs(&self, m: &Module, inst: Value) -> u16 {
        m.args(inst).iter().map(|&arg| self.depths[arg]).max().unwrap_or(0)
    }

    /// Puts an instruction before the outermost loop that holds none of its operands.
    fn leave_loops(&mut self, m: &mut Module, inst: Value) {
        let needs = self.needs(m, inst);
        if let Some(&(depth, construct)) =
            self.open.get(self.open.partition_point(|open| open.0 < needs))
            && is_movable(m, inst)
        {
            self.lift(m, inst, construct, depth);
        }
    }

    fn lift(&mut self, m: &mut Module, inst: Value, construct: Value, depth: u16) {
        m.remove(inst);
        m.insert_before(construct, inst);
        (self.depths[inst], self.changed) = (depth, true);
    }

    /// Each instruction of the second arm that has a twin in the first makes way for that, before the
    /// branch. What the second arm has left to compare names the first's values by then.
    fn share(&mut self, m: &mut Module, construct: Value, arms: [Block; 2], depth: u16) {
        if arms.iter().any(|&arm| m.first(arm) == m.last(arm)) {
            return;
        }
        let key = |m: &Module, inst: Value| -> (Op, Type, Flags, Values) {
            (m.op(inst), m.ty(inst), m.flags(inst), m.copy_args(inst))
        };
        let firsts: HashMap<_, Value> = m
            .insts(arms[0])
            .filter(|&inst| is_movable(m, inst))
            .map(|inst| (key(m, inst), inst))
            .collect();
        let mut cursor = m.cursor(arms[1]);
        while let Some(inst) = cursor.next(m) {
            m.resolve_operands(inst);
            if self.needs(m, inst) <= depth
                && let Some(&twin) = firsts.get(&key(m, inst))
            {
                if self.depths[twin] > depth {
                    self.lift(m, twin, construct, depth);
                }
                m.replace(inst, twin);
                self.changed = true;
            }
        }
    }
}
