//! SSA construction (mem2reg): keeps local variables in values, as NIR's `nir_lower_vars_to_ssa` does.
//!
//! Control flow is structured, so one walk in program order is enough and no dominance frontiers are
//! needed. The walk keeps the current definition of each variable. A store sets it, a load is replaced
//! with it, and an access to a part becomes an `insert` or an `extract`. An undo log restores the
//! definitions when the walk leaves a block.
//!
//! Phis are the parameters of blocks. Each jump records what has changed since its construct began.
//! When the walk comes to a merge, a continuing block or a later block of a cascade, it has seen every
//! jump there, and adds a parameter for each variable that one of them changed. Only a loop's body is
//! entered before its jumps are seen, so it gets a parameter for each variable that the loop stores to.
//!
//! A phi that no load can see is never placed (`phis`). The form is not minimal: `simplify-flow` removes the
//! trivial phis.

mod debug_values;
mod part;
mod phis;
mod variables;

use super::private_to_local::{PRIVATES, private_to_local};
use crate::analysis::Analyses;
use crate::manager::{Choice, Context, Pass, choices};
use crate::utils::bodies;
use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use debug_values::Declares;
use part::Part;
use phis::{JoinId, PendingPhis};
use planish_ir::views::{Loop, Store};
use planish_ir::{Block, Builder, Flags, Module, Op, Props, Result, ScratchTable, Value, Values};
use smallvec::SmallVec;
use std::ops::Range;
pub use variables::Candidates;
use variables::{VariableId, VariableIds, VariableUses};

choices! {
    /// Whether a variable is promoted though it may need a phi.
    enum Stores { Any = "any", Single = "single" }
}

const STORES: Choice<Stores> = Choice::new(
    "stores",
    "which variables are promoted: any, or those with a single store, which need no phi",
);

pub static PROMOTE: Pass =
    Pass::new("promote", "turns local variables and private globals into plain values", run)
        .knowing_cascades()
        .with_options(&[PRIVATES.option, STORES.option])
        .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS));

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let changed = private_to_local(m, cx);
    let candidates = match cx.choice(&STORES) {
        Stores::Any => Candidates::Data,
        Stores::Single => Candidates::SingleStore,
    };
    Ok(promote(m, cx.scratch(), candidates) || changed)
}

/// Says whether it has promoted any variable.
pub fn promote(m: &mut Module, scratch: &Bump, candidates: Candidates) -> bool {
    if !m.may_hold(Op::Var) {
        return false;
    }
    let mut changed = false;
    let mut promoter = Promoter::new(m, scratch);
    let mut any_variable_stays = false;
    for body in bodies(m) {
        promoter.uses.analyze(m, body, candidates);
        if promoter.uses.any_is_promotable() {
            promoter.promote_function(m, body);
            changed = true;
        }
        any_variable_stays |= promoter.uses.any_escapes();
    }
    if !any_variable_stays {
        m.mark_absent(Op::Var);
    }
    changed
}

/// The reaching definition of a variable.
#[derive(Clone, Copy, Default)]
struct Definition {
    /// What the variable holds here. It has no value where it is out of scope or dead.
    value: Option<Value>,
    /// The block that made this definition. It has logged the one before, and need not do so again.
    block: Option<Block>,
}

/// A jump, and the variables that have changed on the way to it from the start of its construct.
struct Predecessor {
    jump: Value,
    /// Where they are in [`Promoter::changes`]. They are sorted by variable.
    changes: Range<usize>,
    /// The jump to the same block that the walk met before this one.
    previous: Option<usize>,
}

/// A block that jumps can go to from where the walk is.
#[derive(Clone, Copy)]
struct JoinPoint {
    /// How long the undo log was when its construct began.
    log_start: usize,
    /// The latest jump to it, in [`Promoter::predecessors`].
    latest: Option<usize>,
}

struct Promoter<'b> {
    uses: VariableUses<'b>,
    /// For each variable, by its index.
    definitions: BumpVec<'b, Definition>,
    /// The definitions to go back to as each open block ends.
    undo_log: BumpVec<'b, (VariableId, Definition)>,
    /// The innermost is last.
    join_points: BumpVec<'b, JoinPoint>,
    /// Every jump of the function so far.
    predecessors: Vec<Predecessor>,
    changes: Vec<(VariableId, Value)>,
    /// Where each block is in `join_points`, while it is there.
    join_point_of: ScratchTable<'b, Block, u32>,
    phis: PendingPhis<'b>,
    current_block: Option<Block>,
    declares: Declares,
}

impl<'b> Promoter<'b> {
    fn new(m: &Module, scratch: &'b Bump) -> Self {
        Promoter {
            uses: VariableUses::new(m, scratch),
            definitions: BumpVec::new_in(scratch),
            undo_log: BumpVec::with_capacity_in(128, scratch),
            join_points: BumpVec::with_capacity_in(16, scratch),
            predecessors: Vec::new(),
            changes: Vec::new(),
            join_point_of: ScratchTable::new_in(scratch),
            phis: PendingPhis::new(m, scratch),
            current_block: None,
            declares: Declares::default(),
        }
    }

    /// Promotes the variables of the function that `uses` has just analysed.
    fn promote_function(&mut self, m: &mut Module, body: Block) {
        self.definitions.clear();
        self.definitions.resize(self.uses.variable_count(), Definition::default());
        self.undo_log.clear();
        self.predecessors.clear();
        self.changes.clear();
        self.current_block = Some(body);
        self.declares = Declares::take(m, body, |pointer| {
            self.uses.promotable_at(pointer).is_some_and(|id| self.uses[id].inst == pointer)
        });
        self.visit_block(m, body);
        self.phis.place(m);
    }

    fn visit_block(&mut self, m: &mut Module, block: Block) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            match m.op(inst) {
                Op::Var => self.visit_variable(m, inst),
                Op::Access if self.uses.promotable_at(inst).is_some() => m.remove(inst),
                Op::Load => self.visit_load(m, inst),
                Op::Store => self.visit_store(m, inst),
                Op::Loop => self.visit_loop(m, inst),
                Op::Cascade => self.visit_cascade(m, inst),
                op if op.is(Props::CONSTRUCT) => self.visit_branch(m, inst),
                op if op.is(Props::JUMP) => self.visit_jump(m, inst),
                _ => {}
            }
        }
    }

    #[inline(never)]
    fn visit_variable(&mut self, m: &mut Module, inst: Value) {
        let Some(id) = self.uses.promotable_at(inst) else { return };
        if !self.uses[id].starts_at_store {
            let initial = m.initializer(inst).unwrap_or_else(|| self.value_of(m, id));
            self.define(id, initial);
        }
        if !self.declares.is_empty()
            && let Some(initializer) = m.initializer(inst)
        {
            self.declares.assign(m, inst, inst, &[], initializer);
        }
        m.remove(inst);
    }

    fn visit_load(&mut self, m: &mut Module, load: Value) {
        let Some(pointer) = m.pointer_operand(load) else { return };
        let Some(id) = self.uses.promotable_at(pointer) else { return };
        let mut value = self.value_of(m, id);
        self.phis.mark_needed(value);
        if pointer != self.uses[id].inst {
            value = Part::at(m, pointer).read(&mut Builder::replacing(m, load), value);
        }
        m.substitute(load, value);
    }

    fn visit_store(&mut self, m: &mut Module, store: Value) {
        let Some(Store { pointer, value, .. }) = m.as_store(store) else { return };
        let Some(id) = self.uses.promotable_at(pointer) else { return };
        if pointer == self.uses[id].inst && self.declares.is_empty() {
            self.define(id, m.resolve(value));
            m.remove(store);
        } else {
            self.store_part(m, store, id, Part::at(m, pointer), value);
        }
    }

    #[inline(never)]
    fn store_part(
        &mut self,
        m: &mut Module,
        store: Value,
        id: VariableId,
        part: Part,
        value: Value,
    ) {
        let whole = if part.is_whole() {
            m.resolve(value)
        } else {
            let old = self.value_of(m, id);
            self.phis.mark_needed(old);
            part.write(&mut Builder::replacing(m, store), old, value)
        };
        self.define(id, whole);
        if !self.declares.is_empty() {
            let (path, assigned) = part.constant_path().map_or((&[][..], whole), |it| (it, value));
            self.declares.assign(m, store, self.uses[id].inst, path, assigned);
        }
        m.remove(store);
    }

    /// Visits an `if`, a switch or a scope.
    #[inline(never)]
    fn visit_branch(&mut self, m: &mut Module, construct: Value) {
        let merge = m.merge(construct);
        self.open_join_point(merge);
        for arm in m.blocks(construct) {
            self.within(arm, |this| this.visit_block(m, arm));
        }
        self.join(m, merge);
    }

    #[inline(never)]
    fn visit_cascade(&mut self, m: &mut Module, construct: Value) {
        let blocks = m.blocks(construct);
        let merge = m.merge(construct);
        self.open_join_point(merge);
        for &block in blocks.iter().rev() {
            self.open_join_point(block);
        }
        for block in blocks {
            self.join_and_visit(m, block);
        }
        self.join(m, merge);
    }

    #[inline(never)]
    fn visit_loop(&mut self, m: &mut Module, construct: Value) {
        let Some(Loop { body, continuing, .. }) = m.as_loop(construct) else { return };
        let merge = m.merge(construct);
        let mut carried = self.uses.stored_in(construct);
        carried.retain(|id| self.definitions[id.index()].value.is_some());

        self.open_join_point(merge);
        // The body's parameters are in scope in the continuing block too. No block encloses just
        // those two, so the merge lends its name to the scope.
        self.within(merge, |this| {
            let initial: Values = carried.iter().map(|&id| this.value_of(m, id)).collect();
            let join = this.add_phis(m, body, &carried);
            this.open_join_point(body);
            this.open_join_point(continuing);
            this.within(body, |this| this.visit_block(m, body));
            this.join_and_visit(m, continuing);
            if let Some(header) = this.join_points.pop() {
                let unchanged: Values = carried.iter().map(|&id| this.value_of(m, id)).collect();
                this.phis.add_edge(join, construct, &initial);
                this.add_edges(join, header, &carried, &unchanged);
            }
        });
        self.join(m, merge);
    }

    /// Records a jump at its target, with the variables that it gives a new value.
    #[inline(never)]
    fn visit_jump(&mut self, m: &Module, jump: Value) {
        let target = &mut self.join_points[self.join_point_of[m.target(jump)] as usize];
        let start = self.changes.len();
        if self.undo_log.len() > target.log_start {
            // A variable's first entry has its value when the construct began. If it had none, it is
            // out of scope at the target too.
            let log = self.undo_log[target.log_start..].iter();
            let mut first_entries: SmallVec<[(VariableId, Option<Value>); 8]> =
                log.map(|&(id, before)| (id, before.value)).collect();
            first_entries.sort_by_key(|&(id, _)| id);
            first_entries.dedup_by_key(|&mut (id, _)| id);
            for &(id, before) in &first_entries {
                if before.is_some()
                    && let Some(value) = self.definitions[id.index()].value
                {
                    self.changes.push((id, value));
                }
            }
        }
        let previous = target.latest.replace(self.predecessors.len());
        self.predecessors.push(Predecessor { jump, changes: start..self.changes.len(), previous });
    }

    fn open_join_point(&mut self, block: Block) {
        self.join_point_of[block] = self.join_points.len() as u32;
        let log_start = self.undo_log.len();
        self.join_points.push(JoinPoint { log_start, latest: None });
    }

    /// Closes the innermost join point, which is that of `block`. Each variable that a jump there has
    /// changed gets a phi, which becomes its definition.
    fn join(&mut self, m: &mut Module, block: Block) {
        let Some(join_point) = self.join_points.pop() else { return };
        let mut changed = VariableIds::new();
        let jumps = std::iter::successors(join_point.latest, |&it| self.predecessors[it].previous);
        for index in jumps {
            for &(id, value) in &self.changes[self.predecessors[index].changes.clone()] {
                if self.definitions[id.index()].value != Some(value) {
                    changed.push(id);
                }
            }
        }
        if changed.is_empty() {
            return;
        }
        changed.sort_unstable();
        changed.dedup();
        let unchanged: Values = changed.iter().map(|&id| self.value_of(m, id)).collect();
        let join = self.add_phis(m, block, &changed);
        self.add_edges(join, join_point, &changed, &unchanged);
    }

    fn join_and_visit(&mut self, m: &mut Module, block: Block) {
        self.within(block, |this| {
            this.join(m, block);
            this.visit_block(m, block);
        });
    }

    /// Gives each of `ids` a phi in `block`, which becomes its definition.
    fn add_phis(&mut self, m: &mut Module, block: Block, ids: &[VariableId]) -> JoinId {
        let mut phis = Values::new();
        for &id in ids {
            let variable = self.uses[id].inst;
            let phi = m.create(Op::Param, m.pointee_of(variable), &[]);
            m.add_flags(phi, m.flags(variable) & Flags::RELAXED);
            if !self.declares.is_empty() {
                self.declares.join(m, variable, block, phi);
            }
            self.define(id, phi);
            phis.push(phi);
        }
        self.phis.add_join(block, &phis)
    }

    /// Makes each jump to a join point pass the value that each of `ids` has at that jump. `unchanged` has
    /// their values when the join point was opened.
    fn add_edges(
        &mut self,
        join: JoinId,
        target: JoinPoint,
        ids: &[VariableId],
        unchanged: &[Value],
    ) {
        let mut next = target.latest;
        while let Some(index) = next {
            let Predecessor { jump, changes, previous } = &self.predecessors[index];
            let changes = &self.changes[changes.clone()];
            let mut passed = Values::from_slice(unchanged);
            for (id, value) in ids.iter().zip(&mut passed) {
                if let Ok(index) = changes.binary_search_by_key(id, |&(id, _)| id) {
                    *value = changes[index].1;
                }
            }
            self.phis.add_edge(join, *jump, &passed);
            next = *previous;
        }
    }

    /// What a variable holds here. One that nothing has been stored to is undefined.
    fn value_of(&self, m: &mut Module, id: VariableId) -> Value {
        match self.definitions[id.index()].value {
            Some(value) => value,
            None => m.undef(m.pointee_of(self.uses[id].inst)),
        }
    }

    fn define(&mut self, id: VariableId, value: Value) {
        let definition = &mut self.definitions[id.index()];
        if definition.block != self.current_block {
            self.undo_log.push((id, *definition));
        }
        *definition = Definition { value: Some(value), block: self.current_block };
    }

    /// Does `work` as the block `block`, and then undoes the definitions that it made.
    fn within(&mut self, block: Block, work: impl FnOnce(&mut Self)) {
        let outer_block = self.current_block.replace(block);
        let log_start = self.undo_log.len();
        work(self);
        for &(id, definition) in self.undo_log[log_start..].iter().rev() {
            self.definitions[id.index()] = definition;
        }
        self.undo_log.truncate(log_start);
        self.current_block = outer_block;
    }
}
