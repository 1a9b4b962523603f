//! A derivative where some pixels of a quad may have gone another way.

use super::{Lint, Linter, Places};
use crate::manager::Pipeline;
use crate::transforms::inline::{HINTS, Hints, INLINE};
use crate::transforms::{promote::PROMOTE, sroa::SROA};
use planish_ir::spirv::{BuiltIn, Decoration, ExecutionModel, StorageClass};
use planish_ir::{Block, HashMap, Module, Op, Props, Result, Subject, Table, Value};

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
    // Whether control has diverged in a function depends on each of its callers, so this rule follows
    // every call. A finding still has the line that the author wrote.
    let mut m = linter.module.clone();
    Pipeline::of(&[&INLINE, &SROA, &PROMOTE])
        .choosing(&HINTS, Hints::Ignore)
        .run(&mut m, linter.settings)?;
    let mut search = Search {
        m: &m,
        varies: m.table(),
        levels: m.table(),
        split_loops: HashMap::default(),
        has_grown: true,
        found: Vec::new(),
    };
    m.globals()
        .iter()
        .for_each(|&global| search.varies[global] = differs_within_a_triangle(&m, global));
    while std::mem::take(&mut search.has_grown) {
        search.found.clear();
        for entry in m.entry_points.iter().filter(|entry| entry.stage == ExecutionModel::Fragment) {
            search.block(m.body(entry.function), 1, None);
        }
    }
    let places = Places::of(&m);
    let mut seen = planish_ir::HashSet::default();
    for (inst, cause) in search
        .found
        .into_iter()
        .filter(|&(inst, _)| m.location(inst).is_none_or(|at| seen.insert(at)))
    {
        let line = [m.arg(cause, 0), cause]
            .iter()
            .rev()
            .find_map(|&value| m.location(value))
            .map(|at| m.source_line(at).line);
        let branch = line.map_or("a branch".into(), |line| format!("the branch on line {line}"));
        let (what, help) = match m.op(inst).is(Props::LANEWISE) {
            true => ("derivative", "take it before the branch"),
            false => ("sample", "sample before the branch, or state the level or the gradients"),
        };
        linter.report(places.note(
            inst,
            format!("this {what} needs neighbouring pixels, and {branch} depends on the pixel"),
            help,
        ));
    }
    Ok(())
}

fn differs_within_a_triangle(m: &Module, global: Value) -> bool {
    use BuiltIn::*;
    let held = m.pointee_of(global);
    let mut members =
        (0..m.members(held).len() as u32).map(|index| Subject::Member(held, index)).peekable();
    let is_flat = |subject: Subject| {
        m.has_decoration(subject, Decoration::Flat)
            || matches!(
                m.built_in(subject),
                Some(FrontFacing | PrimitiveId | Layer | ViewIndex | ViewportIndex)
            )
    };
    m.class_of(global) == Some(StorageClass::Input)
        && !is_flat(global.into())
        && !(members.peek().is_some() && members.all(is_flat))
}

/// Some pixels of a quad have jumped to the place at `level`, because of the branch `cause`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Escape {
    level: u32,
    cause: Value,
}

struct Search<'m> {
    m: &'m Module,
    /// Whether a value, or what a variable holds, can differ within a quad.
    varies: Table<Value, bool>,
    /// How deep each target of a jump is. The end of the function is at 0.
    levels: Table<Block, u32>,
    /// The loops that pixels leave on different trips, each with the branch that does it.
    split_loops: HashMap<Value, Value>,
    has_grown: bool,
    /// Each derivative, with the branch that it is under.
    found: Vec<(Value, Value)>,
}

impl Search<'_> {
    fn mark(&mut self, value: Value, varies: bool) {
        self.has_grown |= varies && !std::mem::replace(&mut self.varies[value], true);
    }

    fn pass(&mut self, edge: Value, target: Block, is_split: bool) {
        let m = self.m;
        m.params(target)
            .iter()
            .zip(m.edge_args(edge))
            .for_each(|(&param, &arg)| self.mark(param, is_split || self.varies[arg]));
    }

    /// `split` is the branch that keeps part of a quad from being here. Gives the furthest escape.
    fn block(&mut self, block: Block, level: u32, mut split: Option<Value>) -> Option<Escape> {
        let (m, mut furthest) = (self.m, None);
        for inst in m.insts(block) {
            let (op, args) = (m.op(inst), m.args(inst));
            let varies = args.iter().any(|&arg| self.varies[arg]);
            let escape = match op {
                _ if op.is(Props::CONSTRUCT) => self.construct(inst, level, split),
                _ if op.is(Props::JUMP) => {
                    self.pass(inst, m.target(inst), split.is_some());
                    split.map(|cause| Escape { level: self.levels[m.target(inst)], cause })
                }
                Op::Return => split.map(|cause| Escape { level: 0, cause }),
                Op::Store | Op::ModfStore | Op::FrexpStore => {
                    self.mark(
                        m.root_of(args[usize::from(op != Op::Store)]),
                        varies || split.is_some(),
                    );
                    self.mark(inst, varies);
                    None
                }
                _ => {
                    self.mark(inst, varies || (op.is(Props::WRITES) && !m.is_pure(inst)));
                    let takes_derivative =
                        varies && op.props().contains(Props::PURE | Props::CONVERGENT);
                    self.found
                        .extend(split.filter(|_| takes_derivative).map(|cause| (inst, cause)));
                    None
                }
            };
            split = split.or(escape.map(|escape| escape.cause));
            furthest = furthest.into_iter().chain(escape).min();
        }
        furthest
    }

    /// Gives the furthest escape that goes past the construct.
    fn construct(&mut self, inst: Value, level: u32, split: Option<Value>) -> Option<Escape> {
        let (m, op, blocks) = (self.m, self.m.op(inst), self.m.blocks(inst));
        self.levels[m.merge(inst)] = level;
        blocks.iter().for_each(|&block| self.levels[block] = level + 1);
        let own = match op {
            Op::Loop => {
                self.pass(inst, blocks[0], false);
                self.split_loops.get(&inst).copied()
            }
            _ => (op != Op::Scope && self.varies[m.arg(inst, 0)]).then_some(inst),
        };
        let furthest =
            blocks.iter().filter_map(|&block| self.block(block, level + 2, split.or(own))).min()?;
        if op == Op::Loop && furthest.level <= level && own.is_none() {
            self.split_loops.insert(inst, furthest.cause);
            self.has_grown = true;
        }
        (furthest.level < level).then_some(furthest)
    }
}
