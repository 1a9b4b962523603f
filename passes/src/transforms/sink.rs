//! Code sinking: moves work into the branch that uses it, or past an early exit, like LLVM's Sink.
//!
//! The code of a function is a tree of regions. A region starts with a block, or after a construct that
//! may leave its block, and runs no more often than its parent unless it is a loop's. One backward walk finds
//! the common ancestor of each value's uses, and moves the value to the start of that region, or as near as
//! it can get without entering a loop. Its operands come later in the walk, and so can follow it.
//!
//! Only pure ops and loads of constant memory move. What a derivative or another convergent op uses
//! stays, since the neighbours that it reads may not take the branch.

use crate::analysis::{Analyses, memory};
use crate::manager::{Context, Pass};
use crate::utils::bodies;
use crate::utils::flow::may_leave;
use planish_ir::{Block, Flags, Module, Op, Props, Result, Table, Value};

pub static SINK: Pass = Pass::new("sink", "moves work into the branch that uses it", run)
    .knowing_cascades()
    .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS));

/// An index into [`Sinker::regions`]. A parent's is lower than its children's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RegionId(usize);

struct Region {
    parent: Option<RegionId>,
    start: Start,
    /// Whether it is a block of a loop.
    repeats: bool,
}

#[derive(Clone, Copy)]
enum Start {
    Of(Block),
    After(Value),
}

/// How many regions of one block are made. That bounds the depth of the tree, which each use climbs.
const MOST_EXITS: usize = 32;

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut sinker = Sinker { regions: Vec::new(), code: Vec::new() };
    for body in bodies(m) {
        sinker.add_block(m, body, None, false);
    }
    Ok(sinker.sink(m))
}

struct Sinker {
    regions: Vec<Region>,
    /// Every instruction with its region, in program order.
    code: Vec<(Value, RegionId)>,
}

impl Sinker {
    fn add_region(&mut self, region: Region) -> RegionId {
        self.regions.push(region);
        RegionId(self.regions.len() - 1)
    }

    fn add_block(&mut self, m: &Module, block: Block, parent: Option<RegionId>, repeats: bool) {
        let mut here = self.add_region(Region { parent, start: Start::Of(block), repeats });
        let mut exits = 0;
        for inst in m.insts(block) {
            self.code.push((inst, here));
            for inner in m.blocks(inst) {
                self.add_block(m, inner, Some(here), m.op(inst) == Op::Loop);
            }
            if m.op(inst) == Op::If && exits < MOST_EXITS && may_leave(m, inst) {
                exits += 1;
                let start = Start::After(inst);
                here = self.add_region(Region { parent: Some(here), start, repeats: false });
            }
        }
    }

    fn common_ancestor(&self, mut a: RegionId, mut b: RegionId) -> RegionId {
        while a != b {
            let later = if a > b { &mut a } else { &mut b };
            let Some(parent) = self.regions[later.0].parent else { return a.min(b) };
            *later = parent;
        }
        a
    }

    /// The last region on the way from `home` down to `wanted` that is in no further loop.
    fn outside_loops(&self, home: RegionId, wanted: RegionId) -> RegionId {
        let mut best = wanted;
        let mut at = wanted;
        while at > home
            && let Some(parent) = self.regions[at.0].parent
        {
            if self.regions[at.0].repeats {
                best = parent;
            }
            at = parent;
        }
        if at == home { best } else { home }
    }

    fn sink(&self, m: &mut Module) -> bool {
        let mut needed_in: Table<Value, Option<RegionId>> = m.table();
        let mut is_pinned: Table<Value, bool> = m.table();
        let mut changed = false;
        for &(inst, home) in self.code.iter().rev() {
            let mut region = home;
            if let Some(wanted) = needed_in[inst].filter(|_| !is_pinned[inst] && can_sink(m, inst))
            {
                region = self.outside_loops(home, wanted);
            }
            let anchor = match self.regions[region.0].start {
                Start::Of(block) => m.first(block),
                Start::After(branch) => m.after(branch),
            };
            if let Some(anchor) = anchor.filter(|_| region != home) {
                m.remove(inst);
                m.insert_before(anchor, inst);
                changed = true;
            }
            for &operand in m.args(inst).iter().filter(|&&it| !m.is_module_level(it)) {
                is_pinned[operand] |= m.op(inst).is(Props::CONVERGENT) || m.op(inst) == Op::Call;
                let others = needed_in[operand].unwrap_or(region);
                needed_in[operand] = Some(self.common_ancestor(others, region));
            }
        }
        changed
    }
}

fn can_sink(m: &Module, inst: Value) -> bool {
    memory::is_pure_or_constant_load(m, inst)
        && !m.op(inst).is(Props::CONVERGENT)
        && !m.flags(inst).contains(Flags::DECORATED)
}
