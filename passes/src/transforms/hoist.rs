//! Loop-invariant code motion (LICM), and hoisting of the code that both arms of an `if` share.
//!
//! One walk in program order records how many constructs enclose each value. An instruction can
//! stand at the greatest depth of its operands, so it moves before the outermost loop at that depth
//! or deeper. Its own depth falls with it, which lets its users follow in the same walk. After an
//! `if` has been walked, an instruction that both arms have is kept once, before the `if`.
//!
//! A moved instruction may run where it did not before: the loop may leave early, and so may an arm.
//! So only pure ops and loads of constant memory move, and only those that are speculatable and not
//! convergent.

use crate::analysis::memory;
use crate::analysis::{Analyses, is_speculatable};
use crate::manager::{Choice, Context, Pass, choices};
use crate::utils::bodies;
use crate::utils::expression::Expression;
use crate::utils::flow::is_only_terminator;
use bumpalo::collections::Vec as BumpVec;
use planish_ir::views::If;
use planish_ir::{Block, HashMap, Module, Op, Props, Result, ScratchTable, Value};

choices! {
    /// The constructs that work is moved out of.
    enum Source {
        /// Both loops and branches.
        All = "all",
        /// Only loops, which is LICM.
        Loops = "loops",
        /// Only `if`s, which makes the code smaller.
        Branches = "branches",
    }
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
        from_loops: matches!(from, Source::All | Source::Loops),
        from_branches: matches!(from, Source::All | Source::Branches),
        depths: m.table_in(cx.scratch()),
        enclosing_loops: BumpVec::new_in(cx.scratch()),
        changed: false,
    };
    for body in bodies(m) {
        hoister.visit_block(m, body, 0);
    }
    Ok(hoister.changed)
}

/// How many constructs enclose a value. That of a constant or a global is 0.
type Depth = u16;

/// A construct that instructions can be put in front of.
#[derive(Clone, Copy)]
struct Destination {
    construct: Value,
    depth: Depth,
}

struct Hoister<'b> {
    from_loops: bool,
    from_branches: bool,
    depths: ScratchTable<'b, Value, Depth>,
    /// The outermost is first. It stays empty unless `from_loops` is set.
    enclosing_loops: BumpVec<'b, Destination>,
    changed: bool,
}

impl Hoister<'_> {
    fn visit_block(&mut self, m: &mut Module, block: Block, depth: Depth) {
        for &param in m.params(block) {
            self.depths[param] = depth;
        }
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            m.resolve_operands(inst);
            self.depths[inst] = depth;
            if m.op(inst).is(Props::CONSTRUCT) {
                self.visit_construct(m, inst, depth);
            } else if !self.enclosing_loops.is_empty() {
                self.hoist_out_of_loops(m, inst);
            }
        }
    }

    fn visit_construct(&mut self, m: &mut Module, construct: Value, depth: Depth) {
        let destination = Destination { construct, depth };
        let outer_loops = self.enclosing_loops.len();
        if self.from_loops && m.op(construct) == Op::Loop {
            self.enclosing_loops.push(destination);
        }
        for block in m.blocks(construct) {
            self.visit_block(m, block, depth + 1);
        }
        self.enclosing_loops.truncate(outer_loops);
        for &result in m.results(construct) {
            self.depths[result] = depth;
        }
        if self.from_branches
            && let Some(branch) = m.as_if(construct)
        {
            self.hoist_common_code(m, branch, destination);
        }
    }

    /// Puts an instruction before the outermost loop that defines none of its operands.
    fn hoist_out_of_loops(&mut self, m: &mut Module, inst: Value) {
        let least_depth = self.deepest_operand(m, inst);
        let outermost = self.enclosing_loops.partition_point(|outer| outer.depth < least_depth);
        if let Some(&destination) = self.enclosing_loops.get(outermost)
            && is_movable(m, inst)
        {
            self.move_to(m, inst, destination);
        }
    }

    /// Replaces each instruction of the `else` arm that has a twin in the `then` arm, and moves that
    /// twin before the `if`. Its users in both arms then have the same operand, and can be twins too.
    fn hoist_common_code(&mut self, m: &mut Module, branch: If, destination: Destination) {
        if is_only_terminator(m, branch.then) || is_only_terminator(m, branch.otherwise) {
            return;
        }
        let mut in_then_arm = HashMap::<Expression, Value>::default();
        for inst in m.insts(branch.then) {
            if is_movable(m, inst) {
                in_then_arm.insert(Expression::of(m, inst), inst);
            }
        }
        let mut cursor = m.cursor(branch.otherwise);
        while let Some(inst) = cursor.next(m) {
            m.resolve_operands(inst);
            if self.deepest_operand(m, inst) <= destination.depth
                && let Some(&twin) = in_then_arm.get(&Expression::of(m, inst))
            {
                if self.depths[twin] > destination.depth {
                    self.move_to(m, twin, destination);
                }
                m.replace(inst, twin);
                self.changed = true;
            }
        }
    }

    fn deepest_operand(&self, m: &Module, inst: Value) -> Depth {
        m.args(inst).iter().map(|&operand| self.depths[operand]).max().unwrap_or(0)
    }

    fn move_to(&mut self, m: &mut Module, inst: Value, destination: Destination) {
        m.remove(inst);
        m.insert_before(destination.construct, inst);
        self.depths[inst] = destination.depth;
        self.changed = true;
    }
}

/// Pointers and handles stay beside their users, which is where some drivers and writers want them.
fn is_movable(m: &Module, inst: Value) -> bool {
    m.is_data(m.ty(inst))
        && !m.op(inst).is(Props::CONVERGENT)
        && memory::is_pure_or_constant_load(m, inst)
        && is_speculatable(m, inst)
}
