//! Runs the instructions of one invocation, for as long as it needs no other.
//!
//! This loop is nearly all of the time of a check. So it counts steps, and notes what it has
//! reached, only at the end of each straight run of instructions.

use super::arithmetic::Unit;
use super::cells::{Cell, Cells, Mark};
use super::code::{Inst, Space};
use super::halt::{Halt, Hazard};
use super::machine::{Invocation, Machine, State};
use super::memory;
use super::probe::{Probe, Seen, Stop};

impl Machine<'_> {
    /// Runs an invocation until it ends or must wait.
    pub fn advance(&mut self, this: &mut Invocation) -> Result<State, Halt> {
        let mut probe = self.probe.take();
        let outcome = match &mut probe {
            Some(probe) => self.run_blocks(this, Some(probe)),
            None => self.run_blocks(this, None),
        };
        self.probe = probe;
        outcome
    }

    #[inline(always)]
    fn run_blocks(
        &mut self,
        this: &mut Invocation,
        mut probe: Option<&mut Probe>,
    ) -> Result<State, Halt> {
        loop {
            let start = this.next;
            let (last, outcome) = self.run_straight(this, start, probe.as_deref_mut());
            this.next = last + 1;
            if let Some(probe) = &mut probe {
                probe.note(last, Seen::REACHED);
            }
            outcome?;
            self.spend((this.next - start) as u64, this.next)?;
            if let Some(state) = self.transfer(this, last, probe.as_deref_mut())? {
                return Ok(state);
            }
        }
    }

    /// Runs up to the next instruction that [ends a run](Inst::ends_run), or one that halts, and
    /// gives its index.
    #[inline(always)]
    fn run_straight(
        &mut self,
        this: &mut Invocation,
        start: usize,
        mut probe: Option<&mut Probe>,
    ) -> (usize, Result<(), Halt>) {
        for (at, inst) in (start..).zip(&self.code.insts[start..]) {
            let outcome = match *inst {
                Inst::Move { to, from, len: 1 } => {
                    this.own.copy(to, from, 1);
                    continue;
                }
                Inst::Lanewise(ref op) => {
                    let outcome = if op.take_shortcut(&mut this.own) {
                        Ok(true)
                    } else {
                        self.execute(inst, this, at + 1)
                    };
                    if let Some(probe) = &mut probe {
                        probe.sample(at, op, &this.own);
                    }
                    outcome
                }
                Inst::Select { condition, .. } if let Some(probe) = &mut probe => {
                    probe.note(at, Seen::side(this.own.bits[condition] != 0));
                    self.execute(inst, this, at + 1)
                }
                _ => self.execute(inst, this, at + 1),
            };
            match outcome {
                Ok(true) => {}
                Ok(false) => return (at, Ok(())),
                Err(halt) => return (at, Err(halt)),
            }
        }
        (start, Err(Halt::fault("a block has no end")))
    }

    /// Runs the instruction before `next`, unless it ends a run. Says whether it did.
    #[inline(always)]
    fn execute(&mut self, inst: &Inst, this: &mut Invocation, next: usize) -> Result<bool, Halt> {
        let own = &mut this.own;
        match *inst {
            Inst::Lanewise(ref op) => {
                op.run(own, &mut self.unit)?;
                if let Some(hazard) = self.unit.hazard.take() {
                    self.note(hazard, next);
                }
            }
            Inst::Offset { to, base, by } => {
                own.put(to, memory::offset(own.bits[base], by), own.marks[base])
            }
            Inst::Index { to, base, index, stride, bound } => {
                let mark = own.marks[base].max(own.marks[index.at]);
                let spare = 64 - index.shape.scalar.width;
                let index = (own.bits[index.at] << spare) as i64 >> spare;
                own.put(to, self.memory.element(own.bits[base], index, stride, bound), mark);
            }
            Inst::Length { to, array, stride } => {
                let len = own.get(array).map(|array| self.memory.open_len(array, stride));
                own.set(to, len.map(|len| len as u64));
            }
            Inst::Load { to, pointer, ref space } => {
                self.spend(steps_of(space), next)?;
                let pointer = self.deciding(own, pointer, next)?;
                self.memory.load(own, to, pointer, space)?
            }
            Inst::Store { space: Space::Bytes(_), .. } if this.is_helper => {}
            Inst::Store { pointer, from, ref space } => {
                self.spend(steps_of(space), next)?;
                let pointer = self.deciding(own, pointer, next)?;
                if self.memory.store(own, pointer, from, space)? {
                    self.note(Hazard::PoisonWritten, next);
                }
            }
            Inst::Image(ref op) if !op.is_implicit => op.run(this, &mut self.memory, None)?,
            Inst::Ballot(ref op) => op.run(own, this.lane, self.subgroup_size),
            Inst::EnterLoop => this.path.extend([next, 0]),
            Inst::Demote => this.is_helper = true,
            Inst::IsHelper { to } => own.set(to, Some(this.is_helper.into())),
            Inst::Move { len, .. } | Inst::Undefine { len, .. } | Inst::Select { len, .. } => {
                self.spend(len as u64 / CELLS_PER_STEP, next)?;
                return inst.run_on_own_cells(own, &mut self.unit);
            }
            Inst::Compute(_) | Inst::Narrow(_) => {
                return inst.run_on_own_cells(own, &mut self.unit);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Runs the instruction at the end of a run. It gives a state if the invocation stops there.
    #[inline(always)]
    fn transfer(
        &mut self,
        this: &mut Invocation,
        at: usize,
        probe: Option<&mut Probe>,
    ) -> Result<Option<State>, Halt> {
        let code = self.code;
        this.next = match code.insts[at] {
            Inst::Jump { target, loops, starts_trip } => {
                this.path.truncate(this.path.len() - 2 * loops);
                if starts_trip && let Some(trip) = this.path.last_mut() {
                    *trip += 1;
                    if probe.is_some_and(|probe| !probe.allows_trip(at, *trip)) {
                        self.stop = Some(Stop::Trips(code.origins[at]));
                        return Err(Halt::fault(format!(
                            "a loop has not ended after {trip} trips"
                        )));
                    }
                }
                code.labels[target]
            }
            Inst::Branch { condition, arms } => {
                let holds = self.deciding(&this.own, condition, this.next)? != 0;
                if let Some(probe) = probe {
                    probe.note(at, Seen::side(holds));
                }
                code.labels[arms[usize::from(!holds)]]
            }
            Inst::Switch { selector } => {
                let bits = self.deciding(&this.own, selector, this.next)?;
                code.labels[self.program.module().case_for(code.origins[at], bits)]
            }
            Inst::Call(body) => {
                this.path.push(this.next);
                code.labels[body]
            }
            Inst::Return { loops } => {
                this.path.truncate(this.path.len() - 2 * loops);
                let Some(caller) = this.path.pop() else { return Ok(Some(State::Done)) };
                caller
            }
            Inst::Kill => return Ok(Some(State::Killed)),
            Inst::Trap(ref error) => return Err(Halt::Error(error.clone())),
            _ => return Ok(Some(State::Waiting)),
        };
        Ok(None)
    }

    /// The bits that decide what the instruction before `next` does.
    #[inline(always)]
    fn deciding(&mut self, own: &Cells, cell: Cell, next: usize) -> Result<u64, Halt> {
        match own.marks[cell] {
            Mark::Defined => {}
            Mark::Poison => self.note(Hazard::PoisonUsed, next),
            Mark::Undefined => return Err(Halt::Lost),
        }
        Ok(own.bits[cell])
    }
}

impl Inst {
    /// Runs an instruction that needs nothing but the invocation's cells. Says whether this is one.
    #[inline(always)]
    pub fn run_on_own_cells(&self, own: &mut Cells, unit: &mut Unit) -> Result<bool, Halt> {
        match *self {
            Inst::Move { to, from, len } => own.copy(to, from, len),
            Inst::Undefine { to, len } => own.fill(to, len, None),
            Inst::Lanewise(ref op) => op.run(own, unit)?,
            Inst::Compute(ref op) => op.run(own, unit)?,
            Inst::Narrow(ref op) => op.run(own),
            Inst::Select { to, condition, arms, len } => {
                own.copy(to, arms[usize::from(own.bits[condition] == 0)], len);
                if own.marks[condition] != Mark::Defined {
                    own.taint(to, len, own.marks[condition]);
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// A large copy counts for more, so that the limit on steps is one on time.
const CELLS_PER_STEP: u64 = 64;

/// The steps of a load or a store, beyond the first.
#[inline]
fn steps_of(space: &Space) -> u64 {
    match *space {
        Space::Own(len) | Space::Shared(len) => len as u64 / CELLS_PER_STEP,
        Space::Bytes(ref span) => span.size / 16,
    }
}
