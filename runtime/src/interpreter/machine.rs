//! Runs invocations, and brings them together where they need each other.

use super::Interpreter;
use super::arithmetic::Unit;
use super::cells::{Cell, Cells, Mark, Number};
use super::code::{Code, Inst, Space};
use super::halt::{Halt, Hazard};
use super::memory::{self, Memory};
use super::probe::{Seen, Sighting, Stop, Trace};
use super::subgroups::Active;
use crate::{Program, Stage, unsupported};
use planish_ir::{Error, ErrorKind, Op, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    #[default]
    Running,
    /// At an instruction that needs other invocations.
    Waiting,
    Done,
    Killed,
    Lost,
}

#[derive(Clone, Default)]
pub struct Invocation {
    pub own: Cells,
    pub state: State,
    /// It runs only for the sake of its neighbours' derivatives, and writes no memory.
    pub is_helper: bool,
    pub pixel: [u32; 2],
    /// Its place in its subgroup.
    pub lane: usize,
    next: usize,
    /// The calls that it is in, and the loops, each with its trip.
    path: Vec<usize>,
}

impl Invocation {
    /// Of two invocations, the one with the lesser position can still catch up with the other.
    fn position(&self) -> impl Iterator<Item = &usize> {
        self.path.iter().chain([&self.next])
    }
}

/// The differences of up to four lanes across and down a quad.
pub type Slopes = [[f64; 4]; 2];

pub struct Machine<'r> {
    pub program: &'r Program,
    pub code: &'r Code,
    pub memory: Memory<'r>,
    pub subgroup_size: usize,
    /// The first undefined behaviour of the run.
    pub hazard: Option<Error>,
    /// Whether invocations have taken turns anywhere but at a barrier.
    pub has_interleaved: bool,
    unit: Unit,
    steps_left: u64,
    /// The steps of the workgroups that have ended.
    steps_before: u64,
    /// What each instruction has met. It is empty unless the run is traced.
    seen: Vec<Seen>,
    most_trips: usize,
    longest_loop: usize,
    stop: Option<Stop>,
}

impl<'r> Machine<'r> {
    pub fn new(
        program: &'r Program,
        code: &'r Code,
        mut memory: Memory<'r>,
        options: Interpreter,
        subgroup_size: usize,
    ) -> Self {
        memory.shared_ends.clone_from(&code.shared_ends);
        Machine {
            program,
            code,
            memory,
            subgroup_size,
            hazard: None,
            has_interleaved: false,
            unit: Unit { options, hazard: None },
            steps_left: options.steps,
            steps_before: 0,
            seen: Vec::new(),
            most_trips: usize::MAX,
            longest_loop: 0,
            stop: None,
        }
    }

    pub fn options(&self) -> &Interpreter {
        &self.unit.options
    }

    /// Records what each instruction meets, and stops a loop after `most_trips`.
    pub fn start_trace(&mut self, most_trips: usize) {
        self.seen = vec![Seen::empty(); self.code.insts.len()];
        self.most_trips = most_trips;
    }

    pub fn trace(&self) -> Trace {
        let mut sightings = Vec::with_capacity(self.seen.len());
        for ((flat, &inst), &seen) in self.code.insts.iter().zip(&self.code.origins).zip(&self.seen)
        {
            let cases = match flat {
                Inst::Lanewise(op) => op.possible,
                // A switch never shows these, and so is never done with.
                Inst::Branch { .. } | Inst::Switch { .. } => Seen::FIRST | Seen::SECOND,
                _ => Seen::empty(),
            };
            sightings.push(Sighting { inst, seen, possible: cases | Seen::REACHED });
        }
        Trace { sightings, steps: self.steps(), longest_loop: self.longest_loop, stop: self.stop }
    }

    /// The steps of the whole run so far.
    pub fn steps(&self) -> u64 {
        self.steps_before.saturating_add(self.options().steps - self.steps_left)
    }

    /// Starts a workgroup, a quad or a vertex.
    pub fn start_group(&mut self) {
        self.memory.shared.clone_from(&self.code.shared);
        self.steps_before = self.steps();
        self.steps_left = self.options().steps;
    }

    /// Readies an invocation for [`Machine::run`].
    pub fn reset(&self, invocation: &mut Invocation, lane: usize) {
        match invocation.own.len() {
            0 => invocation.own.clone_from(&self.code.own),
            // Constants never change, and every other cell is written before it is read.
            _ => invocation.own.copy_from(0, &self.code.own, 0, self.code.globals),
        }
        invocation.path.clear();
        invocation.next = 0;
        invocation.lane = lane;
        invocation.state = State::Running;
        invocation.is_helper = false;
    }

    pub fn run(&mut self, group: &mut [Invocation]) -> Result<()> {
        let mut together: Vec<usize> = (0..group.len()).collect();
        while !together.is_empty() {
            if self.options().is_reversed {
                together.reverse();
            }
            for &index in &together {
                let invocation = &mut group[index];
                if invocation.state == State::Running {
                    let outcome = match self.seen.is_empty() {
                        true => self.advance::<false>(invocation),
                        false => self.advance::<true>(invocation),
                    };
                    self.update_state(invocation, outcome)?;
                }
            }
            find_hindmost(group, &mut together);
            if !together.is_empty() {
                self.meet(group, &together)?;
            }
        }
        Ok(())
    }

    /// Keeps the first hazard of a run, with the place of the instruction before `next`.
    #[cold]
    pub fn note(&mut self, hazard: Hazard, next: usize) {
        if self.hazard.is_none() {
            let origin = self.code.origins[next.saturating_sub(1)];
            self.hazard = Some(self.program.module().blame(origin, hazard.error()));
        }
    }

    /// Notes an output of an invocation that has ended.
    pub fn note_output(&mut self, invocation: &Invocation, cell: Cell) {
        if invocation.own.marks[cell] == Mark::Poison {
            self.note(Hazard::PoisonWritten, invocation.next);
        }
    }

    /// Records where an invocation has come to. An error gets the place of its last instruction.
    fn update_state(
        &mut self,
        invocation: &mut Invocation,
        outcome: Result<State, Halt>,
    ) -> Result<()> {
        let resources = || self.program.interface().used_resources();
        let error = match outcome {
            Ok(state) => {
                invocation.state = state;
                return Ok(());
            }
            // All that it could have changed is its own outputs.
            Err(Halt::Lost) if !resources().any(|resource| resource.is_writable) => {
                invocation.state = State::Lost;
                self.note(Hazard::Lost, invocation.next);
                return Ok(());
            }
            Err(Halt::Lost) => Hazard::Lost.error(),
            Err(Halt::Error(error)) => error,
        };
        let origin = self.code.origins[invocation.next.saturating_sub(1)];
        self.stop.get_or_insert(match self.memory.shortage {
            Some((buffer, needs)) => Stop::Short { buffer, needs, inst: origin },
            None => Stop::Fault(origin),
        });
        Err(self.program.module().blame(origin, error))
    }

    /// Runs the instruction that the invocations `together` wait at.
    fn meet(&mut self, group: &mut [Invocation], together: &[usize]) -> Result<()> {
        let next = group[together[0]].next;
        let inst = &self.code.insts[next - 1];
        if let Inst::Derivative { .. } | Inst::Image(_) = inst {
            return self.meet_in_quad(inst, group, together);
        }
        let size = self.subgroup_size;
        for members in together.chunk_by(|a, b| a / size == b / size) {
            let mut active = Active { group, members, size };
            let mut outcome =
                self.meet_in_subgroup(inst, &mut active, next).map(|()| State::Running);
            for &member in members {
                let shared = if outcome.is_ok() { Ok(State::Running) } else { Err(Halt::Lost) };
                self.update_state(&mut group[member], std::mem::replace(&mut outcome, shared))?;
            }
        }
        Ok(())
    }

    fn meet_in_subgroup(
        &mut self,
        inst: &Inst,
        active: &mut Active,
        next: usize,
    ) -> Result<(), Halt> {
        self.has_interleaved |= !matches!(inst, Inst::Barrier);
        // To wait takes as long as several instructions.
        self.spend(4 * active.members.len() as u64, next)?;
        match inst {
            Inst::Subgroup(op) => op.run(active, &mut self.unit),
            Inst::MatrixAccess(access) => {
                self.spend(2 * (access.matrix.rows * access.matrix.columns) as u64, next)?;
                access.run(active, &mut self.memory)
            }
            Inst::MatrixProduct(product) => {
                self.spend(product.steps(), next)?;
                product.run(active, &self.unit)
            }
            _ => Ok(()),
        }
    }

    fn meet_in_quad(
        &mut self,
        inst: &Inst,
        group: &mut [Invocation],
        together: &[usize],
    ) -> Result<()> {
        let lanes = |lane: usize| match inst {
            _ if !together.contains(&lane) => None,
            Inst::Derivative { to, from, .. } => {
                group[lane].own.lanes(Number { at: *from, ..*to }, 4)
            }
            Inst::Image(op) => op.coordinate(&group[lane].own),
            _ => None,
        };
        let quad = [0, 1, 2, 3].map(lanes);
        for &lane in together {
            let invocation = &mut group[lane];
            let mut outcome = Ok(());
            match inst {
                _ if self.program.interface().stage != Stage::Fragment => {
                    outcome = Err(Halt::Error(unsupported(
                        "the interpreter has derivatives only in fragment shaders",
                    )));
                }
                Inst::Derivative { op, to, .. } => {
                    invocation.own.set_lanes(*to, derivative(*op, &quad, lane))
                }
                Inst::Image(op) => outcome = op.run(invocation, &mut self.memory, slopes(&quad, 0)),
                _ => {}
            }
            self.update_state(invocation, outcome.map(|()| State::Running))?;
        }
        Ok(())
    }

    /// Counts steps for the instruction before `next`.
    #[inline(always)]
    fn spend(&mut self, steps: u64, next: usize) -> Result<(), Halt> {
        if self.steps_left < steps {
            return Err(self.run_out(next));
        }
        self.steps_left -= steps;
        Ok(())
    }

    #[cold]
    fn run_out(&mut self, next: usize) -> Halt {
        self.stop = Some(Stop::Steps(self.code.origins[next - 1]));
        let message = format!("the shader has not ended after {} steps", self.options().steps);
        Halt::Error(Error::new(ErrorKind::Fault, message).with_help("--steps raises the limit"))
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

    /// Runs an invocation until it ends or must wait.
    fn advance<const TRACED: bool>(&mut self, this: &mut Invocation) -> Result<State, Halt> {
        let code = self.code;
        loop {
            let at = this.next;
            let next = at + 1;
            let own = &mut this.own;
            this.next = next;
            self.spend(1, next)?;
            if TRACED {
                self.seen[at] |= Seen::REACHED;
            }
            match code.insts[at] {
                Inst::Move { to, from, len: 1 } => own.copy(to, from, 1),
                Inst::Lanewise(ref op) => {
                    op.run(own, &mut self.unit)?;
                    if TRACED && !self.seen[at].contains(op.possible) {
                        self.seen[at] |= op.seen(own);
                    }
                    if let Some(hazard) = self.unit.hazard {
                        self.unit.hazard = None;
                        self.note(hazard, next);
                    }
                }
                Inst::Offset { to, base, by } => {
                    own.put(to, memory::offset(own.bits[base], by), own.marks[base])
                }
                Inst::Index { to, base, index, stride, bound } => {
                    let mark = own.marks[base].max(own.marks[index.at]);
                    let index = index.shape.scalar.signed(own.bits[index.at]);
                    own.put(to, self.memory.element(own.bits[base], index, stride, bound), mark);
                }
                Inst::Length { to, array, stride } => {
                    let len = own.get(array).map(|array| self.memory.open_len(array, stride));
                    own.set(to, len.map(|len| len as u64));
                }
                Inst::Load { to, pointer, ref space } => {
                    self.spend(steps_of(space), next)?;
                    self.deciding(own, pointer, next)?;
                    self.memory.load(own, to, pointer, space)?
                }
                Inst::Store { space: Space::Bytes(_), .. } if this.is_helper => {}
                Inst::Store { pointer, from, ref space } => {
                    self.spend(steps_of(space), next)?;
                    self.deciding(own, pointer, next)?;
                    if self.memory.store(own, pointer, from, space)? {
                        self.note(Hazard::PoisonWritten, next);
                    }
                }
                Inst::Image(ref op) if !op.is_implicit => op.run(this, &mut self.memory, None)?,
                Inst::Ballot(ref op) => op.run(own, this.lane, self.subgroup_size),
                Inst::Jump { target, loops, starts_trip } => {
                    this.path.truncate(this.path.len() - 2 * loops);
                    if starts_trip && let Some(trip) = this.path.last_mut() {
                        *trip += 1;
                        self.longest_loop = self.longest_loop.max(*trip);
                        if TRACED && *trip > self.most_trips {
                            self.stop = Some(Stop::Trips(code.origins[at]));
                            return Err(Halt::fault(format!(
                                "a loop has not ended after {} trips",
                                self.most_trips
                            )));
                        }
                    }
                    this.next = code.labels[target];
                }
                Inst::Branch { condition, arms } => {
                    let holds = self.deciding(own, condition, next)? != 0;
                    if TRACED {
                        self.seen[at] |= if holds { Seen::SECOND } else { Seen::FIRST };
                    }
                    this.next = code.labels[arms[usize::from(!holds)]];
                }
                Inst::Switch { selector } => {
                    let bits = self.deciding(own, selector, next)?;
                    this.next = code.labels[self.program.module().case_for(code.origins[at], bits)];
                }
                Inst::EnterLoop => this.path.extend([next, 0]),
                Inst::Call(body) => {
                    this.path.push(next);
                    this.next = code.labels[body];
                }
                Inst::Return { loops } => {
                    this.path.truncate(this.path.len() - 2 * loops);
                    let Some(caller) = this.path.pop() else { return Ok(State::Done) };
                    this.next = caller;
                }
                Inst::Kill => return Ok(State::Killed),
                Inst::Demote => this.is_helper = true,
                Inst::IsHelper { to } => own.set(to, Some(this.is_helper.into())),
                Inst::Trap(ref error) => return Err(Halt::Error(error.clone())),
                ref other => {
                    if let Inst::Move { len, .. }
                    | Inst::Undefine { len, .. }
                    | Inst::Select { len, .. } = *other
                    {
                        self.spend(len as u64 / CELLS_PER_STEP, next)?;
                    }
                    if !other.run_on_own_cells(own, &mut self.unit)? {
                        return Ok(State::Waiting);
                    }
                }
            }
        }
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

/// Fills `hindmost` with the waiting invocations that have the least position, in order.
fn find_hindmost(group: &[Invocation], hindmost: &mut Vec<usize>) {
    hindmost.clear();
    for (index, invocation) in group.iter().enumerate() {
        if invocation.state != State::Waiting {
            continue;
        }
        if let Some(&first) = hindmost.first() {
            match invocation.position().cmp(group[first].position()) {
                std::cmp::Ordering::Less => hindmost.clear(),
                std::cmp::Ordering::Equal => {}
                std::cmp::Ordering::Greater => continue,
            }
        }
        hindmost.push(index);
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

/// The differences in the row and the column of `lane`. They are undefined unless the neighbours
/// have come the same way.
fn slopes(quad: &[Option<[f64; 4]>; 4], lane: usize) -> Option<Slopes> {
    let between = |step: usize| {
        let from = quad[lane & !step]?;
        let to = quad[lane | step]?;
        Some([0, 1, 2, 3].map(|index| to[index] - from[index]))
    };
    quad.iter().all(Option::is_some).then_some([between(1)?, between(2)?])
}

fn derivative(op: Op, quad: &[Option<[f64; 4]>; 4], lane: usize) -> Option<[f64; 4]> {
    let is_coarse = matches!(op, Op::DdxCoarse | Op::DdyCoarse | Op::FwidthCoarse);
    let [across, down] = slopes(quad, if is_coarse { 0 } else { lane })?;
    Some(match op {
        Op::Ddx | Op::DdxFine | Op::DdxCoarse => across,
        Op::Ddy | Op::DdyFine | Op::DdyCoarse => down,
        _ => [0, 1, 2, 3].map(|index| across[index].abs() + down[index].abs()),
    })
}
