//! Writes out every loop that has a constant bound, whatever that costs, up to a cap.
//!
//! ```text
//! loop (i = 0) { body } continuing { step }   →   scope {
//!                                                   scope { body }  scope { step }    ; i = 0
//!                                                   scope { body }  scope { step }    ; i = 1
//!                                                   ...
//! ```
//!
//! The tests stay in the copies, for `fold` and `simplify-flow` to decide. An outer loop goes first,
//! since the bound of one inside it may be known only in its copies.

use crate::analysis::loops::{Bound, Known, bound};
use crate::manager::{Context, Pass};
use crate::utils::own_bodies;
use planish_ir::{
    Block, Builder, Cloner, Error, ErrorKind, HashMap, Module, Op, Props, Result, Value, Values,
    limits,
};

pub static UNROLL_ALL: Pass =
    Pass::new("unroll-all", "writes out every loop that has a constant bound, up to the cap", run);

/// What has been spent of the unroll cap, over all runs of this pass in one pipeline.
#[derive(Default)]
pub struct UnrollBudget {
    /// The copies that have been made: of innermost bodies, and of those that hold a loop.
    copies: [usize; 2],
    /// The loops that were left for the cap's sake, each with the error that `require-flat` gives.
    pub over_cap: HashMap<Value, Error>,
}

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut unroller = Unroller { cloner: Cloner::default(), changed: false, is_over: false };
    for body in own_bodies(m, &cx.settings().target) {
        unroller.block(m, cx, body);
    }
    Ok(unroller.changed)
}

struct Unroller {
    cloner: Cloner,
    changed: bool,
    /// Whether a loop has met the cap. Counting each of those after it would only take long.
    is_over: bool,
}

impl Unroller {
    fn block(&mut self, m: &mut Module, cx: &mut Context, block: Block) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m).filter(|_| !self.is_over) {
            if m.op(inst) != Op::Loop || !self.repeat(m, cx, inst) {
                m.blocks(inst).into_iter().for_each(|inner| self.block(m, cx, inner));
            }
        }
    }

    /// Says whether the loops inside should be left for now.
    fn repeat(&mut self, m: &mut Module, cx: &mut Context, construct: Value) -> bool {
        let (blocks, cap, mut size, mut has_loop) =
            (m.blocks(construct), cx.settings().unroll_cap as usize, 4, false);
        for &block in &blocks {
            m.walk(block, &mut |inst| {
                (size, has_loop) = (
                    size + 1 + usize::from(m.op(inst).is(Props::CONSTRUCT)),
                    has_loop || m.op(inst) == Op::Loop,
                )
            });
        }
        let carried = blocks.iter().flat_map(|&block| m.params(block)).chain(m.results(construct));
        if !carried.clone().all(|&value| m.is_data(m.ty(value))) {
            return false;
        }
        let left = cap.saturating_sub(cx.state::<UnrollBudget>().copies[usize::from(has_loop)]);
        let room = (limits::INSTRUCTIONS as usize).saturating_sub(m.value_count()) / size;
        let error = match bound(m, construct, left.min(room), cx.float_mode()) {
            Bound::Unknown => {
                cx.state::<UnrollBudget>().over_cap.remove(&construct);
                return false;
            }
            Bound::Trips(trips) if copies(m, construct, &trips) <= left => {
                cx.state::<UnrollBudget>().copies[usize::from(has_loop)] +=
                    copies(m, construct, &trips);
                self.unroll(m, construct, &trips);
                self.changed = true;
                return true;
            }
            _ if room < left => Error::new(
                ErrorKind::UnrollCap,
                format!(
                    "unrolling this loop would take the module past {} instructions",
                    limits::INSTRUCTIONS
                ),
            )
            .with_help("lower the loop's bound, or make its body smaller"),
            _ => Error::new(
                ErrorKind::UnrollCap,
                format!("unrolling this loop would make more than {cap} copies in all"),
            )
            .with_help("lower the loop's bound, or raise the cap with --unroll-cap"),
        };
        cx.state::<UnrollBudget>().over_cap.insert(construct, error);
        self.is_over = true;
        true
    }

    fn unroll(&mut self, m: &mut Module, construct: Value, trips: &[Known]) {
        let ((body, continuing), all) =
            ((m.blocks(construct)[0], m.blocks(construct)[1]), m.new_block());
        let (params, mut values) =
            (m.copy_args(body.value()), Values::from_slice(m.edge_args(construct)));
        for known in trips {
            // The constants go straight in. Otherwise each round of folding would get one trip further.
            values
                .iter_mut()
                .zip(known)
                .for_each(|(value, known)| *value = known.unwrap_or(m.resolve(*value)));
            self.cloner.map_all(&params, &values);
            let (first, inner) = Builder::at_end(m, all).scope();
            self.cloner.map_block(m, continuing, m.merge(first));
            self.cloner.copy_block(m, body, inner.value());
            let (second, inner) = Builder::at_end(m, all).scope();
            self.cloner.map(body.value(), m.merge(second).value());
            values = m.add_params_like(m.merge(second), &params);
            self.cloner.copy_block(m, continuing, inner.value());
        }
        Builder::at_end(m, all).effect(Op::Unreachable, &[]);
        m.make_scope(construct, all);
    }
}

/// How many copies of its body a loop leaves. A last trip that only makes a test at the top is none.
fn copies(m: &Module, construct: Value, trips: &[Known]) -> usize {
    let first = m
        .insts(m.blocks(construct)[0])
        .find(|&inst| !m.op(inst).is(Props::PURE) && m.op(inst) != Op::Load);
    trips.len() - usize::from(first.is_some_and(|first| m.op(first).is(Props::CONSTRUCT)))
}
