//! Finds a texture read that gives the same on every trip of its loop.
//!
//! One walk in program order gives each value the depth of the innermost loop that it changes with,
//! as loop-invariant code motion does. A read is invariant if all of its operands have a lower depth
//! than the read itself. One in a block that leaves the loop runs only once, and is not reported.

use super::{Lint, Linter, instructions};
use crate::analysis::memory::{self, MemoryScope};
use crate::utils::bodies;
use planish_ir::{Block, HashSet, Module, Op, Props, Result, Table, Value};

/// Finds `for (...) sum += texture(image, uv);`.
pub static LOOP_INVARIANT_SAMPLE: Lint = Lint::new(
    "loop-invariant-sample",
    "a texture read in a loop, with the same operands on every trip",
    "A texture read is among the slowest things that a shader does. Compilers often leave one inside its \
         loop, since moving it changes where derivatives are taken and can run it where the loop would not \
         have. Read it once before the loop. If the coordinate was meant to change, this is a bug.",
    &check,
);

fn check(linter: &mut Linter) -> Result<()> {
    let m = linter.module;
    let mut analysis = Invariance {
        m,
        changes_at: m.table(),
        target_depths: m.table(),
        written: written_roots(m),
        invariant_reads: Vec::new(),
    };
    for body in bodies(m) {
        analysis.visit_block(body, 0, None);
    }
    for read in analysis.invariant_reads {
        let message = "this texture read gives the same on every trip of its loop";
        linter.report_at(read, message, "read it once, before the loop");
    }
    Ok(())
}

/// The variables and the parameters that something may store to.
fn written_roots(m: &Module) -> HashSet<Value> {
    let mut roots = HashSet::default();
    for inst in instructions(m) {
        if m.op(inst).is(Props::WRITES) {
            roots.extend(m.args(inst).iter().map(|&arg| m.root_of(arg)));
        }
    }
    roots
}

/// A depth counts the loops around a place, so it is 0 outside them all.
struct Invariance<'m> {
    m: &'m Module,
    /// The depth of the innermost loop that each value changes with.
    changes_at: Table<Value, u32>,
    /// The depth of each target of a jump. The merge of a loop counts as inside it.
    target_depths: Table<Block, u32>,
    written: HashSet<Value>,
    invariant_reads: Vec<Value>,
}

impl Invariance<'_> {
    /// `repeated_by` is the innermost loop, if control can go on from here to its next trip.
    fn visit_block(&mut self, block: Block, depth: u32, repeated_by: Option<Value>) {
        let m = self.m;
        let repeated_by = repeated_by.filter(|&repeat| self.stays_in(block, repeat, depth));
        for &phi in m.params(block) {
            self.changes_at[phi] = depth;
        }
        for inst in m.insts(block) {
            self.changes_at[inst] = if self.depends_only_on_operands(inst) {
                m.args(inst).iter().map(|&arg| self.changes_at[arg]).max().unwrap_or(0)
            } else {
                depth
            };
            let op = m.op(inst);
            if op.is(Props::CONSTRUCT) {
                self.visit_construct(inst, depth, repeated_by);
            } else if op.image_kind().is_some()
                && repeated_by.is_some()
                && self.changes_at[inst] < depth
            {
                self.invariant_reads.push(inst);
            }
        }
    }

    fn visit_construct(&mut self, construct: Value, depth: u32, repeated_by: Option<Value>) {
        let m = self.m;
        let is_loop = m.op(construct) == Op::Loop;
        let inner_depth = if is_loop { depth + 1 } else { depth };
        let repeated_by = if is_loop { Some(construct) } else { repeated_by };
        let blocks = m.blocks(construct);
        self.target_depths[m.merge(construct)] = inner_depth;
        for &block in &blocks {
            self.target_depths[block] = inner_depth;
        }
        for block in blocks {
            self.visit_block(block, inner_depth, repeated_by);
        }
        for &result in m.results(construct) {
            self.changes_at[result] = depth;
        }
    }

    /// Whether a block at `depth` ends with a jump that does not leave the loop `repeat`.
    fn stays_in(&self, block: Block, repeat: Value, depth: u32) -> bool {
        let m = self.m;
        let Some(jump) = m.last(block).filter(|&last| m.op(last).is(Props::JUMP)) else {
            return false;
        };
        let target = m.target(jump);
        target != m.merge(repeat) && self.target_depths[target] >= depth
    }

    fn depends_only_on_operands(&self, inst: Value) -> bool {
        let m = self.m;
        let Some(load) = m.as_load(inst) else { return m.is_pure(inst) };
        // glslang passes every argument through a variable, so a parameter is read by a load.
        let root = m.root_of(load.pointer);
        memory::scope(m, inst) == MemoryScope::Constant
            || (m.op(root) == Op::Param && !self.written.contains(&root))
    }
}
