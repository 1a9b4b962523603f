//! Finds a derivative where some pixels of a quad may have gone another way.
//!
//! This is a divergence analysis, like LLVM's uniformity analysis or WGSL's. Interpolated inputs vary
//! within a quad, and so does whatever is computed from them. A branch on a varying value is
//! divergent. Control stays divergent to the end of that construct, or further if some pixels jump
//! past it, and what is stored or passed to a phi meanwhile varies too.
//!
//! The walk repeats until nothing more varies. It runs on a copy with every call inlined, since
//! whether control has diverged in a function depends on its caller.

use super::locator::Locator;
use super::{Lint, Linter};
use crate::manager::Pipeline;
use crate::transforms::inline::{HINTS, Hints, INLINE};
use crate::transforms::{promote::PROMOTE, sroa::SROA};
use planish_ir::spirv::{BuiltIn, Decoration, ExecutionModel, StorageClass};
use planish_ir::{Block, HashMap, HashSet, Module, Op, Props, Result, Subject, Table, Value};

/// Finds `if (uv.x > 0.5) color = texture(image, uv);`.
pub static DERIVATIVE_IN_DIVERGENT_FLOW: Lint = Lint::new(
    "derivative-in-divergent-flow",
    "a derivative, or a sample that takes one, where neighbouring pixels may not run",
    "A derivative is the difference between neighbouring pixels, and a sample with no stated level takes \
         one to pick its mipmap. Where a branch, a loop or an early return depends on the pixel, a neighbour \
         may not be running, and the result is undefined: it shows as seams or sparkle along the edge of the \
         condition, on some GPUs. Take the derivative or the sample before the branch, or give the sample \
         its level or its gradients. A texture with no mipmaps hides the fault, and a stated level of 0 \
         then costs nothing.",
    &check,
);

fn check(linter: &mut Linter) -> Result<()> {
    let mut m = linter.module.clone();
    Pipeline::of(&[&INLINE, &SROA, &PROMOTE])
        .choosing(&HINTS, Hints::Ignore)
        .run(&mut m, linter.settings)?;
    let locator = Locator::of(&m);
    let mut reported = HashSet::default();
    for DivergentDerivative { inst, branch } in Divergence::find_derivatives(&m) {
        // Inlined copies of an instruction keep the line that the author wrote.
        if let Some(location) = m.location(inst)
            && !reported.insert(location)
        {
            continue;
        }
        let (what, help) = if m.op(inst).is(Props::LANEWISE) {
            ("derivative", "take it before the branch")
        } else {
            ("sample", "sample before the branch, or state the level or the gradients")
        };
        let branch = describe_branch(&m, branch);
        let message =
            format!("this {what} needs neighbouring pixels, and {branch} depends on the pixel");
        linter.report(locator.note(inst, message, help));
    }
    Ok(())
}

fn describe_branch(m: &Module, branch: Value) -> String {
    match m.location(branch).or_else(|| m.location(m.condition(branch)?)) {
        Some(location) => format!("the branch on line {}", m.source_line(location).line),
        None => "a branch".into(),
    }
}

/// Whether a global is an input that can differ between the pixels of one triangle.
fn is_varying_input(m: &Module, global: Value) -> bool {
    use BuiltIn::{FrontFacing, Layer, PrimitiveId, ViewIndex, ViewportIndex};
    let is_flat = |subject: Subject| {
        m.has_decoration(subject, Decoration::Flat)
            || matches!(
                m.built_in(subject),
                Some(FrontFacing | PrimitiveId | Layer | ViewIndex | ViewportIndex)
            )
    };
    let ty = m.pointee_of(global);
    let member_count = m.members(ty).len() as u32;
    let is_flat_block =
        member_count > 0 && (0..member_count).all(|index| is_flat(Subject::Member(ty, index)));
    m.class_of(global) == Some(StorageClass::Input) && !is_flat(global.into()) && !is_flat_block
}

struct DivergentDerivative {
    inst: Value,
    /// The divergent branch that keeps part of a quad from running it.
    branch: Value,
}

/// A jump that only some pixels of a quad take. The least one goes furthest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct DivergentExit {
    /// The [depth](Divergence::depths) of its target.
    depth: u32,
    /// The divergent branch that it is under.
    branch: Value,
}

/// The depth that a return goes to.
const FUNCTION_EXIT: u32 = 0;

struct Divergence<'m> {
    m: &'m Module,
    /// Whether a value, or what a variable holds, can differ within a quad.
    varies: Table<Value, bool>,
    /// How deep each target of a jump is. For a construct at depth `d`, its merge is at `d`, the
    /// starts of its blocks are at `d + 1`, and their code is at `d + 2`.
    depths: Table<Block, u32>,
    /// The loops that pixels leave on different trips, each with the branch that does it.
    divergent_loops: HashMap<Value, Value>,
    /// Whether this walk has added to `varies` or `divergent_loops`.
    changed: bool,
    derivatives: Vec<DivergentDerivative>,
}

impl<'m> Divergence<'m> {
    fn find_derivatives(m: &'m Module) -> Vec<DivergentDerivative> {
        let mut analysis = Divergence {
            m,
            varies: m.table(),
            depths: m.table(),
            divergent_loops: HashMap::default(),
            changed: true,
            derivatives: Vec::new(),
        };
        for &global in m.globals() {
            analysis.varies[global] = is_varying_input(m, global);
        }
        while analysis.changed {
            analysis.changed = false;
            analysis.derivatives.clear();
            for entry in &m.entry_points {
                if entry.stage == ExecutionModel::Fragment {
                    analysis.visit_block(m.body(entry.function), FUNCTION_EXIT + 1, None);
                }
            }
        }
        analysis.derivatives
    }

    fn mark_varying(&mut self, value: Value) {
        if !self.varies[value] {
            self.varies[value] = true;
            self.changed = true;
        }
    }

    /// Passes what an edge carries on to the phis of its target.
    fn visit_edge(&mut self, edge: Value, target: Block, is_divergent: bool) {
        let m = self.m;
        for (&phi, &incoming) in m.params(target).iter().zip(m.edge_args(edge)) {
            if is_divergent || self.varies[incoming] {
                self.mark_varying(phi);
            }
        }
    }

    /// Returns the divergent exit that goes furthest. `diverged_at` is the branch that keeps part of
    /// a quad from being here, if there is one.
    fn visit_block(
        &mut self,
        block: Block,
        depth: u32,
        mut diverged_at: Option<Value>,
    ) -> Option<DivergentExit> {
        let m = self.m;
        let mut furthest = None;
        for inst in m.insts(block) {
            let op = m.op(inst);
            let exit = if op.is(Props::CONSTRUCT) {
                self.visit_construct(inst, depth, diverged_at)
            } else if op.is(Props::JUMP) {
                let target = m.target(inst);
                self.visit_edge(inst, target, diverged_at.is_some());
                diverged_at.map(|branch| DivergentExit { depth: self.depths[target], branch })
            } else if op == Op::Return {
                diverged_at.map(|branch| DivergentExit { depth: FUNCTION_EXIT, branch })
            } else {
                self.visit_inst(inst, diverged_at);
                None
            };
            if let Some(exit) = exit {
                diverged_at.get_or_insert(exit.branch);
                keep_furthest(&mut furthest, exit);
            }
        }
        furthest
    }

    /// Visits an instruction that is not control flow.
    fn visit_inst(&mut self, inst: Value, diverged_at: Option<Value>) {
        let m = self.m;
        let op = m.op(inst);
        let has_varying_operand = m.args(inst).iter().any(|&arg| self.varies[arg]);
        if has_varying_operand {
            self.mark_varying(inst);
        }
        if let Some(pointer) = stored_pointer(m, inst) {
            if has_varying_operand || diverged_at.is_some() {
                self.mark_varying(m.root_of(pointer));
            }
        } else if op.is(Props::WRITES) && !m.is_pure(inst) {
            // The result of an atomic, or of an op with unknown effects, may differ for each pixel.
            self.mark_varying(inst);
        } else if has_varying_operand
            && op.props().contains(Props::PURE | Props::CONVERGENT)
            && let Some(branch) = diverged_at
        {
            self.derivatives.push(DivergentDerivative { inst, branch });
        }
    }

    /// Returns the furthest divergent exit that goes past the construct.
    fn visit_construct(
        &mut self,
        construct: Value,
        depth: u32,
        diverged_at: Option<Value>,
    ) -> Option<DivergentExit> {
        let m = self.m;
        let blocks = m.blocks(construct);
        self.depths[m.merge(construct)] = depth;
        for &block in &blocks {
            self.depths[block] = depth + 1;
        }
        let own_branch = if let Some(repeat) = m.as_loop(construct) {
            self.visit_edge(construct, repeat.body, false);
            self.divergent_loops.get(&construct).copied()
        } else if m.condition(construct).is_some_and(|condition| self.varies[condition]) {
            Some(construct)
        } else {
            None
        };

        let mut furthest = None;
        for block in blocks {
            if let Some(exit) = self.visit_block(block, depth + 2, diverged_at.or(own_branch)) {
                keep_furthest(&mut furthest, exit);
            }
        }
        let furthest = furthest?;
        // Once some pixels have left a loop, its later trips are divergent from their start.
        if m.op(construct) == Op::Loop && furthest.depth <= depth && own_branch.is_none() {
            self.divergent_loops.insert(construct, furthest.branch);
            self.changed = true;
        }
        (furthest.depth < depth).then_some(furthest)
    }
}

fn keep_furthest(furthest: &mut Option<DivergentExit>, exit: DivergentExit) {
    if furthest.is_none_or(|known| exit < known) {
        *furthest = Some(exit);
    }
}

/// Where a store, or a `modf` or a `frexp` with an out parameter, writes.
fn stored_pointer(m: &Module, inst: Value) -> Option<Value> {
    match m.as_store(inst) {
        Some(store) => Some(store.pointer),
        None => Some(m.as_out_pointer_op(inst)?.pointer),
    }
}
