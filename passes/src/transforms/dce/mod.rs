//! Aggressive dead code elimination (ADCE), with dead lanes and dead stores.
//!
//! It is mark and sweep. Everything is dead until [`liveness`] shows that an effect depends on it, so
//! cycles of phis, whole constructs and variables that are only written all go. The sweep here then
//! removes the dead instructions, parameters, functions and globals.
//!
//! A live vector may be built from a value that feeds only dead lanes. That operand becomes undefined,
//! which no effect can tell.

mod liveness;
mod overwritten;

use crate::analysis::memory;
use crate::manager::{Choice, Context, Pass, choices};
use crate::utils::{all_instructions, bodies};
use liveness::{Lanes, Liveness};
use planish_ir::views::Insert;
use planish_ir::{Block, Module, Op, Props, Result, Value};

choices! {
    /// What stays though nothing uses it. Each keeps all that those before it do.
    enum Keep {
        /// The inputs and the outputs.
        Ports = "ports",
        /// Each variable that an entry point lists.
        Listed = "listed",
        /// Every declaration, variable, store and construct.
        Structure = "structure",
    }
}

const KEEP: Choice<Keep> = Choice::new(
    "keep",
    "what stays though it is unused: inputs and outputs, all that entry points list, or all but values and lanes",
);

pub static DCE: Pass =
    Pass::new("dce", "removes dead instructions, stores, lanes, functions and globals", run)
        .knowing_cascades()
        .with_options(&[KEEP.option])
        .ignoring_dead_values();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut live = Liveness::of(m, cx.settings(), cx.scratch());
    match cx.choice(&KEEP) {
        Keep::Ports => {}
        Keep::Listed => live.keep(m, m.entry_points.iter().flat_map(|it| &it.interface).copied()),
        Keep::Structure => {
            live.keep(m, m.functions().iter().map(|function| function.value()));
            live.keep(m, m.globals().iter().copied());
            let is_structure = |&inst: &Value| {
                m.op(inst) == Op::Var || m.op(inst).is(Props::WRITES | Props::CONSTRUCT)
            };
            live.keep(m, all_instructions(m, cx.scratch()).into_iter().filter(is_structure));
        }
    }
    let mut sweeper =
        Sweeper { live: &live, removed_values: false, removed_reads: false, changed_more: false };
    sweeper.sweep_declarations(m);
    for body in bodies(m) {
        sweeper.sweep_block(m, body);
        if cx.settings().preshader.is_some() {
            m.walk_mut(body, &mut |m, inst| sweeper.undefine_shared_dead_lanes(m, inst));
        }
    }
    let Sweeper { removed_values, removed_reads, changed_more, .. } = sweeper;
    cx.change.only_dead_values = !changed_more;
    cx.change.is_final = !changed_more && !removed_reads;
    Ok(removed_values || removed_reads || changed_more)
}

struct Sweeper<'l> {
    live: &'l Liveness<'l>,
    /// Whether it has removed something that nothing used.
    removed_values: bool,
    /// Whether any of that may have read memory. A store before it may now be overwritten unread.
    removed_reads: bool,
    /// Whether it has changed anything else, which may give this pass or another more to do.
    changed_more: bool,
}

impl Sweeper<'_> {
    fn sweep_declarations(&mut self, m: &mut Module) {
        let count = m.globals().len() + m.functions().len();
        m.retain_globals(|global| self.live.is_live(global));
        m.retain_functions(|function| self.live.is_live(function.value()));
        self.removed_values |= m.globals().len() + m.functions().len() != count;
    }

    fn sweep_block(&mut self, m: &mut Module, block: Block) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            match m.op(inst) {
                Op::Unreachable => {}
                _ if !self.live.is_live(inst) => self.remove(m, inst),
                Op::Construct | Op::Shuffle | Op::Insert => self.sweep_lanes(m, inst),
                op if op.is(Props::JUMP) => self.sweep_edge(m, inst, m.target(inst)),
                op if op.is(Props::CONSTRUCT) => self.sweep_construct(m, inst),
                _ => {}
            }
        }
    }

    #[inline(never)]
    fn remove(&mut self, m: &mut Module, inst: Value) {
        if matches!(m.op(inst), Op::Var | Op::Store) || memory::is_pure_or_constant_load(m, inst) {
            self.removed_values = true;
        } else {
            self.removed_reads = true;
        }
        m.remove(inst);
    }

    /// The dead parameters go last, since the edges to a block need its whole list.
    #[inline(never)]
    fn sweep_construct(&mut self, m: &mut Module, construct: Value) {
        if let Some(view) = m.as_loop(construct) {
            self.sweep_edge(m, construct, view.body);
        }
        let blocks = m.blocks(construct);
        for &block in &blocks {
            self.sweep_block(m, block);
        }
        for &block in &blocks {
            self.sweep_params(m, block);
        }
        self.sweep_params(m, m.merge(construct));
    }

    /// Stops an edge from passing values for the dead parameters of its target.
    #[inline]
    fn sweep_edge(&self, m: &mut Module, edge: Value, target: Block) {
        if self.has_dead_param(m, target) {
            let params = m.copy_params(target);
            m.retain_edge_args(edge, |index| self.live.is_live(params[index]));
        }
    }

    #[inline]
    fn sweep_params(&mut self, m: &mut Module, block: Block) {
        if self.has_dead_param(m, block) {
            let mut params = m.copy_params(block);
            params.retain(|param| self.live.is_live(*param));
            m.set_params(block, &params);
            self.removed_values = true;
        }
    }

    #[inline]
    fn has_dead_param(&self, m: &Module, block: Block) -> bool {
        m.params(block).iter().any(|&param| !self.live.is_live(param))
    }

    /// Makes each dead operand of a live vector undefined, and removes an insert into a dead lane.
    #[inline(never)]
    fn sweep_lanes(&mut self, m: &mut Module, inst: Value) {
        if m.vector_len(m.ty(inst)).is_none() {
            return;
        }
        for index in 0..m.args(inst).len() {
            let operand = m.arg(inst, index);
            if !self.live.is_live(operand)
                && !m.is_constant(operand)
                && m.op(operand) != Op::Literal
            {
                m.args_mut(inst)[index] = m.undef(m.ty(operand));
                self.changed_more = true;
            }
        }
        if let Some(Insert { composite, indices: &[lane], .. }) = m.as_insert(inst)
            && !self.live.lanes(inst).contains(m.word(lane))
        {
            m.substitute(inst, composite);
            self.changed_more = true;
        }
    }

    /// Makes an operand of a `construct` undefined where it feeds only dead lanes, though something
    /// else still needs it. That gains nothing by itself. But a preshader may take the other use
    /// away, and the folds that this leads to must be found before the preshader is made.
    fn undefine_shared_dead_lanes(&mut self, m: &mut Module, inst: Value) {
        if m.op(inst) != Op::Construct || m.vector_len(m.ty(inst)).is_none() {
            return;
        }
        let parts = m.copy_args(inst);
        // A splat has rules of its own, and stays one.
        if parts.iter().all(|part| Some(part) == parts.first()) {
            return;
        }
        let mut lanes = self.live.lanes(inst);
        for (index, &part) in parts.iter().enumerate() {
            let width = m.vector_len(m.ty(part)).unwrap_or(1);
            if lanes.first(width) == Lanes::NONE && !m.is_constant(part) {
                m.args_mut(inst)[index] = m.undef(m.ty(part));
                self.changed_more = true;
            }
            lanes = lanes.after(width);
        }
    }
}
