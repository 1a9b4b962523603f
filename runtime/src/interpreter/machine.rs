//! Runs invocations, and brings them together where they need each other.

use super::Interpreter;
use super::cells::Cells;
use super::code::{Code, Inst, Space};
use super::halt::Halt;
use super::memory::{self, Memory};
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
    next: usize,
    /// The calls that it is in, and the loops, each with its trip.
    path: Vec<usize>,
}

impl Invocation {
    /// Of two invocations, the one with the lesser position can still catch up with the other.
    fn position(&self) -> impl Iterator<Item = usize> + Clone {
        self.path.iter().copied().chain([self.next])
    }
}

/// The differences of up to four lanes across and down a quad.
pub type Slopes = [[f64; 4]; 2];

pub struct Machine<'r> {
    pub program: &'r Program,
    pub code: &'r Code,
    pub memory: Memory<'r>,
    options: Interpreter,
    steps_left: u64,
}

impl<'r> Machine<'r> {
    pub fn new(
        program: &'r Program,
        code: &'r Code,
        memory: Memory<'r>,
        options: Interpreter,
    ) -> Self {
        Machine { program, code, memory, options, steps_left: 0 }
    }

    /// Readies a workgroup, a quad or a vertex for [`Machine::run`].
    pub fn reset(&mut self, group: &mut [Invocation]) {
        self.memory.shared.clone_from(&self.code.shared);
        self.steps_left = self.options.steps;
        for invocation in group {
            match invocation.own.len() {
                0 => invocation.own.clone_from(&self.code.own),
                // Constants never change, and every other cell is written before it is read.
                _ => invocation.own.copy_from(0, &self.code.own, 0, self.code.globals),
            }
            invocation.path.clear();
            invocation.next = 0;
            invocation.state = State::Running;
            invocation.is_helper = false;
        }
    }

    pub fn run(&mut self, group: &mut [Invocation]) -> Result<()> {
        loop {
            for invocation in group.iter_mut().filter(|one| one.state == State::Running) {
                let outcome = self.advance(invocation);
                self.update_state(invocation, outcome)?;
            }
            let waiting = group.iter().filter(|one| one.state == State::Waiting);
            let Some(first) =
                waiting.map(Invocation::position).min_by(|a, b| a.clone().cmp(b.clone()))
            else {
                return Ok(());
            };
            let is_there =
                |one: &Invocation| one.state == State::Waiting && one.position().eq(first.clone());
            let together: Vec<usize> =
                (0..group.len()).filter(|&lane| is_there(&group[lane])).collect();
            drop(first);
            self.meet(group, &together)?;
        }
    }

    /// Records where an invocation has come to. An error gets the place of its last instruction.
    fn update_state(
        &self,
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
                return Ok(());
            }
            Err(Halt::Lost) => {
                Error::new(ErrorKind::Fault, "a branch, an index or a divisor is undefined")
            }
            Err(Halt::Error(error)) => error,
        };
        Err(self
            .program
            .module()
            .blame(self.code.origins[invocation.next.saturating_sub(1)], error))
    }

    /// Runs the instruction that the invocations `together` wait at.
    fn meet(&mut self, group: &mut [Invocation], together: &[usize]) -> Result<()> {
        let inst = &self.code.insts[group[together[0]].next - 1];
        let lanes = |lane: usize| match inst {
            _ if !together.contains(&lane) => None,
            Inst::Derivative { to, from, .. } => {
                group[lane].own.lanes(super::cells::Number { at: *from, ..*to }, 4)
            }
            Inst::Image(op) => op.coordinate(&group[lane].own),
            _ => None,
        };
        let quad = [0, 1, 2, 3].map(lanes);
        for &lane in together {
            let invocation = &mut group[lane];
            let mut outcome = Ok(());
            match inst {
                Inst::Barrier => {}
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

    fn advance(&mut self, this: &mut Invocation) -> Result<State, Halt> {
        let code = self.code;
        loop {
            let inst = &code.insts[this.next];
            let own = &mut this.own;
            this.next += 1;
            self.steps_left = self.steps_left.checked_sub(steps_of(inst)).ok_or_else(|| {
                let message =
                    format!("the shader has not ended after {} steps", self.options.steps);
                Halt::Error(
                    Error::new(ErrorKind::Fault, message).with_help("--steps raises the limit"),
                )
            })?;
            match *inst {
                Inst::Move { to, from, len } => own.copy(to, from, len),
                Inst::Undefine { to, len } => own.fill(to, len, None),
                Inst::Compute(ref compute) => compute.run(own, &self.options)?,
                Inst::Select { to, condition, arms, len } => match own.get(condition) {
                    Some(condition) => own.copy(to, arms[usize::from(condition == 0)], len),
                    None => own.fill(to, len, None),
                },
                Inst::Offset { to, base, by } => {
                    own.set(to, own.get(base).map(|base| memory::offset(base, by)))
                }
                Inst::Index { to, base, index, stride, len } => {
                    let element = |(base, bits)| {
                        let len = len.map_or_else(
                            || self.memory.open_len(base, stride as u32),
                            |len| len as usize,
                        );
                        match index.shape.scalar.signed(bits) {
                            at if (0..len as i64).contains(&at) => {
                                memory::offset(base, at as u64 * stride)
                            }
                            at => memory::stray(at, len),
                        }
                    };
                    own.set(to, own.get(base).zip(own.get(index.at)).map(element));
                }
                Inst::Length { to, array, stride } => {
                    own.set(
                        to,
                        own.get(array).map(|array| self.memory.open_len(array, stride) as u64),
                    );
                }
                Inst::Load { to, pointer, ref space } => {
                    self.memory.load(own, to, pointer, space)?
                }
                Inst::Store { space: Space::Bytes(_), .. } if this.is_helper => {}
                Inst::Store { pointer, from, ref space } => {
                    self.memory.store(own, pointer, from, space)?
                }
                Inst::Image(ref op) if !op.is_implicit => op.run(this, &mut self.memory, None)?,
                Inst::Image(_) | Inst::Derivative { .. } | Inst::Barrier => {
                    return Ok(State::Waiting);
                }
                Inst::Jump { target, loops, starts_trip } => {
                    this.path.truncate(this.path.len() - 2 * loops);
                    if starts_trip && let Some(trip) = this.path.last_mut() {
                        *trip += 1;
                    }
                    this.next = code.labels[target];
                }
                Inst::Branch { condition, arms } => {
                    this.next =
                        code.labels[arms[usize::from(own.get(condition).ok_or(Halt::Lost)? == 0)]];
                }
                Inst::Switch { selector } => {
                    let switch = code.origins[this.next - 1];
                    let bits = own.get(selector).ok_or(Halt::Lost)?;
                    this.next = code.labels[self.program.module().case_for(switch, bits)];
                }
                Inst::EnterLoop => this.path.extend([this.next, 0]),
                Inst::Call(body) => {
                    this.path.push(std::mem::replace(&mut this.next, code.labels[body]))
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
            }
        }
    }
}

/// A large copy counts for more, so that the limit on steps is one on time.
#[inline]
fn steps_of(inst: &Inst) -> u64 {
    match *inst {
        Inst::Move { len, .. } | Inst::Undefine { len, .. } | Inst::Select { len, .. } => {
            1 + len as u64 / 64
        }
        Inst::Load { ref space, .. } | Inst::Store { ref space, .. } => match *space {
            Space::Own(len) | Space::Shared(len) => 1 + len as u64 / 64,
            Space::Bytes(ref layout) => 1 + layout.size(0) / 16,
        },
        _ => 1,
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
