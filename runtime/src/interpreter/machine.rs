//! Runs invocations, and brings them together where they need each other.

use super::Interpreter;
use super::arithmetic::Unit;
use super::cells::{Cell, Cells, Mark, Number};
use super::code::{Code, Inst};
use super::halt::{Halt, Hazard};
use super::memory::Memory;
use super::probe::{Probe, Stop};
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
    pub next: usize,
    /// The calls that it is in, and the loops, each with its trip.
    pub path: Vec<usize>,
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
    pub unit: Unit,
    /// The most steps of all workgroups together.
    pub most_steps: u64,
    /// The steps that the current workgroup was given, and those that it has left.
    steps_given: u64,
    steps_left: u64,
    /// The steps of the workgroups that have ended.
    steps_before: u64,
    /// There is one only if the run is traced.
    pub probe: Option<Probe>,
    pub stop: Option<Stop>,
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
            most_steps: u64::MAX,
            steps_given: 0,
            steps_left: 0,
            steps_before: 0,
            probe: None,
            stop: None,
        }
    }

    pub fn options(&self) -> &Interpreter {
        &self.unit.options
    }

    /// The steps of the whole run so far.
    pub fn steps(&self) -> u64 {
        self.steps_before.saturating_add(self.steps_given - self.steps_left)
    }

    /// Starts a workgroup, a quad or a vertex.
    pub fn start_group(&mut self) {
        self.memory.shared.clone_from(&self.code.shared);
        self.steps_before = self.steps();
        self.steps_given = self.options().steps.min(self.most_steps - self.steps_before);
        self.steps_left = self.steps_given;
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
                    let outcome = self.advance(invocation);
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
        let size = match inst {
            Inst::Matrix(op) => op.matrix().holders.max(self.subgroup_size),
            _ => self.subgroup_size,
        };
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
            Inst::Matrix(op) => {
                self.spend(op.steps(), next)?;
                op.run(active, self)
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
    pub fn spend(&mut self, steps: u64, next: usize) -> Result<(), Halt> {
        if self.steps_left < steps {
            return Err(self.run_out(next));
        }
        self.steps_left -= steps;
        Ok(())
    }

    #[cold]
    fn run_out(&mut self, next: usize) -> Halt {
        self.stop = Some(Stop::Steps(self.code.origins[next - 1]));
        let message = format!("the shader has not ended after {} steps", self.steps_given);
        Halt::Error(Error::new(ErrorKind::Fault, message).with_help("--steps raises the limit"))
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
