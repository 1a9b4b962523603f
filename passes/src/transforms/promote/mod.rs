//! Keeps variables in values: a load becomes what was last stored, and where paths meet, that is a
//! result of the construct or a parameter of the loop.

mod survey;

use crate::analysis::Analyses;
use crate::analysis::bodies;
use crate::manager::{Context, Pass};
use crate::transforms::private_to_local::localize;
use planish_ir::{Block, Builder, Flags, Module, Op, Props, Result, Table, Value, Values};
use smallvec::SmallVec;
use survey::{Slot, Survey};

pub static PROMOTE: Pass =
    Pass::new("promote", "turns local variables and private globals into plain values", run)
        .knowing_cascades()
        .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS));

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut changed = localize(m, cx);
    if !m.may_hold(Op::Var) {
        return Ok(changed);
    }
    let (mut survey, mut targets, mut keeps_some) = (Survey::new(m), Table::default(), false);
    for body in bodies(m) {
        if survey.take(m, body) {
            let states = survey.variables.iter().map(|_| State::default()).collect();
            let (trail, open) = Default::default();
            Promoter { survey: &survey, states, trail, open, targets: &mut targets, block: body }
                .block(m, body);
            changed = true;
        }
        keeps_some |= survey.keeps_some();
    }
    if !keeps_some {
        m.mark_absent(Op::Var);
    }
    Ok(changed)
}

#[derive(Clone, Copy, Default)]
struct State {
    /// What the variable holds here. Nothing, before its life starts and after it ends.
    value: Option<Value>,
    /// The block whose part of the trail has what it held before.
    saved_in: Option<Block>,
}

type Changes = SmallVec<[(Slot, Value); 4]>;

/// A block that jumps can go to from here.
struct Target {
    /// How long the trail was when its construct began.
    mark: usize,
    /// Each jump, with the variables that have changed on the way to it, in the order of their slots.
    jumps: Vec<(Value, Changes)>,
}

struct Promoter<'p> {
    survey: &'p Survey,
    states: Vec<State>,
    /// The states to go back to as each open block ends.
    trail: Vec<(Slot, State)>,
    open: Vec<Target>,
    /// Where each open target is in `open`.
    targets: &'p mut Table<Block, u32>,
    block: Block,
}

impl Promoter<'_> {
    fn set(&mut self, slot: Slot, value: Value) {
        let state = &mut self.states[slot as usize];
        if state.saved_in != Some(self.block) {
            self.trail.push((slot, *state));
        }
        *state = State { value: Some(value), saved_in: Some(self.block) };
    }

    fn get(&self, m: &mut Module, slot: Slot) -> Value {
        let variable = self.survey.variables[slot as usize].inst;
        self.states[slot as usize].value.unwrap_or_else(|| m.undef(m.pointee_of(variable)))
    }

    /// Does `work` as the block `block`, and then forgets what it stored.
    fn within(&mut self, block: Block, work: impl FnOnce(&mut Self)) {
        let (outer, mark) = (std::mem::replace(&mut self.block, block), self.trail.len());
        work(self);
        for (slot, state) in self.trail.drain(mark..).rev() {
            self.states[slot as usize] = state;
        }
        self.block = outer;
    }

    fn block(&mut self, m: &mut Module, block: Block) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            match m.op(inst) {
                Op::Var | Op::Access => self.pointer(m, inst),
                Op::Load | Op::Store => self.access(m, inst),
                Op::Loop => self.repeat(m, inst),
                Op::Cascade => self.cascade(m, inst),
                op if op.is(Props::CONSTRUCT) => {
                    self.open(m.merge(inst));
                    m.blocks(inst)
                        .into_iter()
                        .for_each(|arm| self.within(arm, |p| p.block(m, arm)));
                    self.join(m, m.merge(inst));
                }
                op if op.is(Props::JUMP) => self.jump(m, inst),
                _ => {}
            }
        }
    }

    fn pointer(&mut self, m: &mut Module, inst: Value) {
        let Some(slot) = self.survey.promoted(inst) else { return };
        if m.op(inst) == Op::Var && !self.survey.variables[slot as usize].starts_at_store {
            let start = m.args(inst).first().copied().unwrap_or_else(|| self.get(m, slot));
            self.set(slot, start);
        }
        m.remove(inst);
    }

    fn access(&mut self, m: &mut Module, inst: Value) {
        let pointer = m.arg(inst, 0);
        let Some(slot) = self.survey.promoted(pointer) else { return };
        let (is_load, indices) = (m.op(inst) == Op::Load, m.access_path(pointer));
        if indices.is_empty() && !is_load {
            self.set(slot, m.resolve(m.arg(inst, 1)));
            return m.remove(inst);
        }
        let whole = self.get(m, slot);
        if indices.is_empty() {
            return m.substitute(inst, whole);
        }
        // Only the last index can be dynamic, and then it picks a lane.
        let path: SmallVec<[u32; 4]> =
            indices.iter().map_while(|&index| m.index_value(index)).collect();
        let lane = indices.get(path.len()).copied();
        let stored = m.args(inst).get(1).copied();
        let mut b = Builder::replacing(m, inst);
        let read = |b: &mut Builder| if path.is_empty() { whole } else { b.extract(whole, &path) };
        if let (false, Some(mut part)) = (is_load, stored) {
            if let Some(lane) = lane {
                let vector = read(&mut b);
                part = b.op(Op::InsertLane, &[vector, part, lane]);
            }
            let whole = if path.is_empty() { part } else { b.insert(part, whole, &path) };
            self.set(slot, whole);
            m.remove(inst);
        } else {
            let part = read(&mut b);
            let part = lane.map_or(part, |lane| b.op(Op::ExtractLane, &[part, lane]));
            m.substitute(inst, part);
        }
    }

    fn open(&mut self, target: Block) {
        self.targets[target] = self.open.len() as u32;
        self.open.push(Target { mark: self.trail.len(), jumps: Vec::new() });
    }

    fn jump(&mut self, m: &Module, jump: Value) {
        let target = &mut self.open[self.targets[m.target(jump)] as usize];
        // A slot's first entry has its state when the construct began, and so whether it was alive.
        let mut changes: SmallVec<[(Slot, Option<Value>); 8]> =
            self.trail[target.mark..].iter().map(|&(slot, before)| (slot, before.value)).collect();
        changes.sort_by_key(|&(slot, _)| slot);
        changes.dedup_by_key(|&mut (slot, _)| slot);
        let alive = changes.into_iter().filter(|(_, before)| before.is_some());
        let now = alive.filter_map(|(slot, _)| Some((slot, self.states[slot as usize].value?)));
        target.jumps.push((jump, now.collect()));
    }

    fn add_param(&self, m: &mut Module, block: Block, slot: Slot) -> Value {
        let variable = self.survey.variables[slot as usize].inst;
        let param = m.add_param(block, m.pointee_of(variable));
        m.add_flags(param, m.flags(variable) & Flags::RELAXED);
        param
    }

    /// Gives each jump to the innermost open target the value that each of `slots` has there.
    fn pass_along(&self, m: &mut Module, target: &Target, slots: &[Slot]) {
        for (jump, changes) in &target.jumps {
            let value = |&slot: &Slot| match changes.binary_search_by_key(&slot, |&(slot, _)| slot)
            {
                Ok(index) => changes[index].1,
                Err(_) => self.get(m, slot),
            };
            let values: Values = slots.iter().map(value).collect();
            m.append_args(*jump, &values);
        }
    }

    /// Closes the innermost target, and goes on from where its jumps meet.
    fn join(&mut self, m: &mut Module, block: Block) {
        let Some(target) = self.open.pop() else { return };
        let changes = target.jumps.iter().flat_map(|(_, changes)| changes);
        let differs =
            |&&(slot, value): &&(Slot, Value)| self.states[slot as usize].value != Some(value);
        let mut slots: SmallVec<[Slot; 8]> =
            changes.filter(differs).map(|&(slot, _)| slot).collect();
        slots.sort_unstable();
        slots.dedup();
        self.pass_along(m, &target, &slots);
        for slot in slots {
            let param = self.add_param(m, block, slot);
            self.set(slot, param);
        }
    }

    fn cascade(&mut self, m: &mut Module, construct: Value) {
        let (blocks, merge) = (m.blocks(construct), m.merge(construct));
        self.open(merge);
        for &block in blocks.iter().rev() {
            self.open(block);
        }
        for block in blocks {
            self.within(block, |p| {
                p.join(m, block);
                p.block(m, block);
            });
        }
        self.join(m, merge);
    }

    fn repeat(&mut self, m: &mut Module, construct: Value) {
        let [body, continuing, merge] =
            [m.blocks(construct)[0], m.blocks(construct)[1], m.merge(construct)];
        let mut carried = self.survey.stored_in(construct);
        carried.retain(|slot| self.states[*slot as usize].value.is_some());
        self.open(merge);
        // The merge stands in as the block that holds the parameters, around body and continuing.
        self.within(merge, |p| {
            for &slot in &carried {
                let (first, param) = (p.get(m, slot), p.add_param(m, body, slot));
                m.append_args(construct, &[first]);
                p.set(slot, param);
            }
            p.open(body);
            p.open(continuing);
            p.within(body, |p| p.block(m, body));
            p.within(continuing, |p| {
                p.join(m, continuing);
                p.block(m, continuing);
            });
            p.open.pop().into_iter().for_each(|back_edges| p.pass_along(m, &back_edges, &carried));
        });
        self.join(m, merge);
    }
}
