//! A texture read that gives the same on every trip of its loop.

use super::{Lint, Linter, instructions};
use crate::analysis::bodies;
use crate::analysis::memory::{self, MemoryScope};
use planish_ir::{Block, HashSet, Module, Op, Props, Result, Table, TypeKind, Value};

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
    let mut search =
        Search { m, levels: m.table(), written: HashSet::default(), found: Vec::new() };
    for inst in instructions(m).into_iter().filter(|&inst| m.op(inst).is(Props::WRITES)) {
        search.written.extend(m.args(inst).iter().map(|&arg| m.root_of(arg)));
    }
    bodies(m).into_iter().for_each(|body| search.block(body, 0, None));
    for inst in search.found {
        linter.report(linter.places.note(
            inst,
            "this texture read gives the same on every trip of its loop".into(),
            "read it once, before the loop",
        ));
    }
    Ok(())
}

struct Search<'m> {
    m: &'m Module,
    /// How many loops deep the innermost loop is that a value changes with.
    levels: Table<Value, u32>,
    /// The variables and the parameters that something may store to.
    written: HashSet<Value>,
    found: Vec<Value>,
}

impl Search<'_> {
    /// glslang passes every argument through a variable, so a parameter is read by a load.
    fn is_unchanging(&self, load: Value) -> bool {
        let root = self.m.root_of(self.m.arg(load, 0));
        memory::scope(self.m, load) == MemoryScope::Constant
            || (self.m.op(root) == Op::Param && !self.written.contains(&root))
    }

    /// `again` is the continuing block of the loop around, if control can get there from here.
    fn block(&mut self, block: Block, depth: u32, again: Option<Block>) {
        let m = self.m;
        let goes_on = |last: Value| {
            m.op(last).is(Props::JUMP)
                && again.is_some_and(|again| {
                    m.target(last) != m.merge(m.owner(again))
                        && self.levels[m.target(last).value()] >= depth
                })
        };
        let again = again.filter(|_| m.last(block).is_some_and(goes_on));
        m.params(block).iter().for_each(|&param| self.levels[param] = depth);
        for inst in m.insts(block) {
            let (op, operands) =
                (m.op(inst), m.args(inst).iter().map(|&arg| self.levels[arg]).max().unwrap_or(0));
            let is_steady = m.is_pure(inst) || (op == Op::Load && self.is_unchanging(inst));
            self.levels[inst] = if is_steady { operands } else { depth };
            if again.is_some() && is_steady && operands < depth && reads_texels(m, inst) {
                self.found.push(inst);
            }
            if op.is(Props::CONSTRUCT) {
                let (blocks, inner) = (m.blocks(inst), depth + u32::from(op == Op::Loop));
                let merge = m.merge(inst).value();
                blocks
                    .iter()
                    .map(|block| block.value())
                    .chain([merge])
                    .for_each(|block| self.levels[block] = inner);
                blocks.iter().for_each(|&block| {
                    self.block(block, inner, if op == Op::Loop { Some(blocks[1]) } else { again })
                });
                m.results(inst).iter().for_each(|&result| self.levels[result] = depth);
            }
        }
    }
}

/// Sizes and handles come of a texture too, and cost little.
fn reads_texels(m: &Module, inst: Value) -> bool {
    let takes_image = m.args(inst).first().is_some_and(|&image| {
        matches!(m.kind(m.ty(image)), TypeKind::Image(_) | TypeKind::SampledImage { .. })
    });
    takes_image && m.op(inst).cost() >= Op::Fetch.cost()
}
