//! Looks for inputs that reach all of a shader, in the manner of a coverage-guided fuzzer.
//!
//! The search keeps each set of inputs on which the shader ends and meets a new
//! [case](crate::interpreter::probe::Seen): a block, a side of a branch, or a telling operand. It
//! then picks a case that is still open, and turns a few of the inputs that the instruction
//! [depends on](influence). If the shader now gets further but faults, it turns the inputs that the
//! fault depends on, or lengthens the buffer that was too short.
//!
//! It is the same on every host: its only limit is a count of the interpreter's steps.

mod draw;
mod extremes;
mod influence;
mod knobs;
mod repair;
mod starts;
mod variation;

use crate::interpreter::probe::{Patience, Seen, Stop, Trace};
use crate::{Constant, Inputs, Interpreter, Job, Lane, Program, Results, SpecId};
use draw::{Draw, early};
use fastrand::Rng;
use influence::{Influence, Slice};
use knobs::{Knob, Turner};
use planish_ir::{EntryPoint, ErrorKind, HashMap, HashSet, Module, Op, Result, Table, Value};
use starts::Profile;
use std::collections::VecDeque;
use std::rc::Rc;

/// How many trips a loop may make in a steered run, unless one has been seen to end after more.
const MOST_TRIPS: usize = 1100;

/// After this many runs out of steps, the seeded ones get the limit on trips too.
const TIMEOUTS: u32 = 2;

/// How often in a row the same knobs are turned in vain for a branch, and for another case.
const BRANCH_TRIES: u32 = 48;
const VALUE_TRIES: u32 = 12;

/// How many turns may go into getting a new start past its faults, and any other inputs.
const START_REPAIRS: u32 = 30;
const REPAIRS: u32 = 8;

/// How many starts are made while the shader has not yet changed anything.
const MOST_STARTS: usize = 64;

/// Inputs that take more steps than this are less likely to be started from.
const CHEAP_STEPS: u64 = 50_000;

/// How many samples are handed out although they meet nothing new. Cases are met one instruction
/// at a time, and a wrong result may show only where several come together.
const MOST_SPARES: u32 = 128;

/// How many rounds of [variation] there are once no case is open.
const MOST_VARIATIONS: u32 = 48;

/// How many sets of inputs are kept to start from.
const MOST_KEPT: usize = 48;

/// What a search may do.
pub struct SearchOptions<'s> {
    /// What runs the shader.
    pub interpreter: Interpreter,
    /// What decides its choices.
    pub seed: u64,
    /// How many steps the steered runs may take together, once one has changed an output.
    pub budget: u64,
    /// Whether floats may be infinities, NaNs, negative zeros, or of any size.
    pub has_wild_floats: bool,
    /// The specialization constants that keep their defaults.
    pub held: Vec<SpecId>,
    /// The last word on each job before it runs.
    pub prepare: &'s dyn Fn(&mut Job),
}

/// The shader, run on one set of inputs.
pub struct Sample {
    /// What it was given.
    pub inputs: Inputs,
    /// The entry point with the constants of those inputs.
    pub program: Rc<Program>,
    /// What the interpreter made of it.
    pub results: Result<Results>,
    /// Whether its floats are so large that they can only show a fault or undefined behaviour. Under
    /// fast math its values mean nothing.
    pub is_extreme: bool,
    pub(crate) trace: Trace,
}

/// Inputs on which the shader ended.
struct Kept {
    inputs: Inputs,
    program: Rc<Program>,
    seen: Table<Value, Seen>,
    steps: u64,
    is_steered: bool,
    /// How many cases it met, if it changed an output.
    cases: usize,
    /// That, with a little more for its changes and a little less for its steps.
    score: usize,
}

/// What the runs so far have shown of one instruction.
#[derive(Clone, Copy, Default)]
struct Progress {
    possible: Seen,
    /// In any run, even one that faulted.
    glimpsed: Seen,
    /// In the runs that ended.
    ended: Seen,
    /// In those that also changed an output, where a wrong result could show.
    shown: Seen,
    /// Whether it is, or has been, among the open ones.
    is_listed: bool,
}

/// The search for one entry point.
pub struct Search<'s> {
    module: &'s Module,
    entry: &'s EntryPoint,
    options: SearchOptions<'s>,
    constants: Vec<Constant>,
    workgroup: Vec<SpecId>,
    rng: Rng,
    influence: Option<Influence>,
    last_program: Option<Rc<Program>>,
    kept: Vec<Kept>,
    best_score: usize,
    progress: Table<Value, Progress>,
    /// The instructions that were reached and have cases left: branches, and the others.
    open_branches: Vec<Value>,
    open_values: Vec<Value>,
    /// How often each set of knobs has been turned in vain, for branches and for the others.
    tries: HashMap<(bool, Vec<Knob>), u32>,
    /// The faulting instructions for which each constant has been tried in turn.
    swept: HashSet<Value>,
    /// The samples that are yet to be handed out.
    found: VecDeque<Sample>,
    spares: u32,
    variations: u32,
    starts: usize,
    spent: u64,
    spent_at_first_change: Option<u64>,
    spent_at_last_find: u64,
    longest_loop: usize,
    timeouts: u32,
    is_unsupported: bool,
    is_over: bool,
}

impl<'s> Search<'s> {
    /// A search that has run nothing yet.
    pub fn new(module: &'s Module, entry: &'s EntryPoint, options: SearchOptions<'s>) -> Self {
        let mut constants = Constant::all(module);
        constants.retain(|constant| !options.held.contains(&constant.id));
        Search {
            module,
            entry,
            constants,
            workgroup: starts::workgroup_constants(module, entry),
            rng: Rng::with_seed(options.seed),
            options,
            influence: None,
            last_program: None,
            kept: Vec::new(),
            best_score: 0,
            progress: Table::default(),
            open_branches: Vec::new(),
            open_values: Vec::new(),
            tries: HashMap::default(),
            swept: HashSet::default(),
            found: VecDeque::new(),
            spares: 0,
            variations: 0,
            spent_at_first_change: None,
            spent_at_last_find: 0,
            starts: 0,
            spent: 0,
            longest_loop: 0,
            timeouts: 0,
            is_unsupported: false,
            is_over: false,
        }
    }

    /// Runs inputs from elsewhere, and may go on from them. What they lack is drawn from `seed`.
    pub fn given(&mut self, inputs: Inputs, seed: u64) -> Result<Sample> {
        let spent = self.spent;
        let sample = self.run(inputs, seed, Patience::ENDLESS)?;
        self.spent = spent;
        self.learn(&sample);
        Ok(sample)
    }

    /// Runs the inputs that [`Job::seeded`] makes, and may go on from them.
    pub fn seeded(&mut self, seed: u64) -> Result<Sample> {
        let (job, constants) = Job::seeded(self.module, seed);
        let trips = if self.timeouts < TIMEOUTS { usize::MAX } else { self.most_trips() };
        let spent = self.spent;
        let sample =
            self.run(Inputs::new(job, constants), seed, Patience { trips, ..Patience::ENDLESS })?;
        self.spent = spent;
        self.timeouts += u32::from(matches!(sample.trace.stop, Some(Stop::Steps(_))));
        self.learn(&sample);
        Ok(sample)
    }

    /// The next inputs on which the shader ends and meets something new. There are none once the
    /// budget is spent, or nothing is left to try.
    pub fn steered(&mut self) -> Option<Sample> {
        if !self.is_over {
            self.look_for_sample();
            if self.found.is_empty() {
                self.is_over = true;
                self.try_extremes();
            }
        }
        self.found.pop_front()
    }

    fn look_for_sample(&mut self) {
        while self.found.is_empty() && self.spent < self.limit() {
            let has_stalled = self.spent - self.spent_at_last_find > self.options.budget / 2;
            if has_stalled && self.best_score > 0 {
                break;
            }
            let has_open = !self.open_branches.is_empty() || !self.open_values.is_empty();
            let most_starts = match self.best_score {
                0 if self.is_unsupported => 2,
                0 => MOST_STARTS,
                _ => Profile::ALL.len(),
            };
            // Starts come first, but must not use up the budget of a heavy kernel.
            let is_early = self.starts < Profile::ALL.len() && self.spent < self.options.budget / 4;
            let is_due = is_early || !has_open || self.rng.u8(..8) == 0;
            if self.starts < most_starts && is_due {
                self.start();
            } else if has_open {
                self.pursue();
            } else if self.variations < MOST_VARIATIONS {
                self.variations += 1;
                self.cross();
                self.vary();
            } else {
                break;
            }
        }
    }

    /// The budget counts from the first run that changes an output. Without one there is no verdict,
    /// so the search for it may take longer.
    fn limit(&self) -> u64 {
        let budget = self.options.budget;
        let head_start = budget.saturating_mul(2);
        budget.saturating_add(
            self.spent_at_first_change.map_or(head_start, |spent| spent.min(head_start)),
        )
    }

    fn offer(&mut self, sample: Sample) {
        if self.learn(&sample) {
            self.spent_at_last_find = self.spent;
            self.found.push_back(sample);
        } else if self.spares < MOST_SPARES
            // The more there have been, the fewer are taken, so some are left for late finds.
            && self.rng.u32(..MOST_SPARES) >= self.spares
            && sample.results.as_ref().is_ok_and(|results| changes(&sample.inputs.job, results) > 0)
        {
            self.spares += 1;
            self.found.push_back(sample);
        }
    }

    fn most_trips(&self) -> usize {
        MOST_TRIPS.max(2 * self.longest_loop)
    }

    fn program(&mut self, inputs: &mut Inputs) -> Result<Rc<Program>> {
        inputs.constants.retain(|id, _| !self.options.held.contains(id));
        let made = self.kept.iter().map(|kept| &kept.program).chain(&self.last_program);
        if let Some(program) =
            made.into_iter().find(|made| *made.specialization() == inputs.constants)
        {
            return Ok(program.clone());
        }
        self.spent += 8 * self.module.value_count() as u64;
        let program = Rc::new(Program::new(self.module, self.entry, &inputs.constants)?);
        Ok(self.last_program.insert(program).clone())
    }

    fn run(&mut self, mut inputs: Inputs, seed: u64, patience: Patience) -> Result<Sample> {
        let program = self.program(&mut inputs)?;
        inputs.job.complete_seeded(&program, seed)?;
        (self.options.prepare)(&mut inputs.job);
        let (results, trace) = self.options.interpreter.trace(&program, &inputs.job, patience);
        // Compiling and copying take time too.
        let bytes: usize = inputs.job.buffers.values().map(Vec::len).sum();
        self.spent += trace.steps + (2000 + 16 * trace.sightings.len() + bytes / 16) as u64;
        self.is_unsupported |= results.as_ref().is_err_and(|e| e.kind() == ErrorKind::Unsupported);
        Ok(Sample { inputs, program, results, is_extreme: false, trace })
    }

    /// Runs inputs, with longer buffers for as long as that gets the shader further.
    fn attempt(&mut self, mut inputs: Inputs) -> Option<Sample> {
        let best = self.kept.iter().max_by_key(|kept| kept.score).filter(|best| best.score > 0);
        let steps = best
            .map_or(self.options.budget / 8, |best| (self.options.budget / 32).max(3 * best.steps));
        let patience = Patience { trips: self.most_trips(), steps };
        loop {
            let mut sample = self.run(inputs, self.options.seed, patience).ok()?;
            let Some(Stop::Short { buffer, needs, .. }) = sample.trace.stop else {
                return Some(sample);
            };
            if !knobs::lengthen(&sample.program, &mut sample.inputs, buffer, needs) {
                return Some(sample);
            }
            inputs = sample.inputs;
        }
    }

    fn start(&mut self) {
        if let Some(sample) = self.fresh_inputs().and_then(|inputs| self.attempt(inputs)) {
            self.repair(sample, START_REPAIRS);
        }
    }

    fn fresh_inputs(&mut self) -> Option<Inputs> {
        let profile = Profile::ALL[self.starts % Profile::ALL.len()];
        let is_first_round = self.starts < Profile::ALL.len();
        self.starts += 1;
        let seed = self.rng.u64(..) / 5 * 5;
        let job =
            Job { subgroup_size: Job::new().subgroup_size, ..Job::seeded(self.module, seed).0 };
        let mut inputs = Inputs::new(job, starts::intended_constants(&self.constants));
        starts::widen_workgroup(&self.workgroup, &mut inputs.constants, self.starts - 1);
        // Constants under which the shader has done something are too good to lose.
        if let Some(best) = self.kept.iter().max_by_key(|kept| kept.score)
            && best.score > 0
            && self.starts > 1
            && (best.is_steered && self.rng.u8(..4) > 0 || self.rng.u8(..4) == 0)
        {
            inputs.constants.clone_from(&best.inputs.constants);
            inputs.job.subgroup_size = best.inputs.job.subgroup_size;
        } else if !is_first_round || self.program(&mut inputs).is_err() {
            for constant in &self.constants {
                if constant.scalar.is_int() && (constant.default == 0 || self.rng.u8(..8) == 0) {
                    inputs.constants.insert(constant.id, 1 << self.rng.u8(..4));
                }
            }
        }
        let program = self.program(&mut inputs).ok()?;
        inputs.job.complete_seeded(&program, seed).ok()?;
        let has_wild_floats = self.options.has_wild_floats;
        let mut draw = Draw { rng: &mut self.rng, constants: &[], has_wild_floats };
        profile.apply(&program, &mut inputs, &mut draw);
        Some(inputs)
    }

    fn influence(&mut self, program: &Rc<Program>) -> &mut Influence {
        self.influence.get_or_insert_with(|| Influence::new(program.clone()))
    }

    /// Tries once for a case that is still open.
    fn pursue(&mut self) {
        let is_branch =
            self.open_values.is_empty() || (!self.open_branches.is_empty() && self.rng.u8(..3) > 0);
        let list = if is_branch { &self.open_branches } else { &self.open_values };
        let position = self.rng.usize(..list.len());
        let inst = list[position];
        let Progress { possible, shown, .. } = self.progress[inst];
        let parent = self.parent_for(inst).filter(|_| !shown.contains(possible));
        let Some((mut inputs, program)) = parent else { return self.close(is_branch, position) };
        let slice = self.influence(&program).of(inst);
        // The copies that unrolling makes of an instruction share their nearest knobs, and so their tries.
        let key = (is_branch, slice.knobs[..slice.knobs.len().min(4)].to_vec());
        let tries = self.tries.entry(key.clone()).or_default();
        let most = if is_branch { BRANCH_TRIES } else { VALUE_TRIES };
        if slice.knobs.is_empty() || *tries >= most {
            return self.close(is_branch, position);
        }
        *tries += 1;
        self.turn(&program, &mut inputs, &slice, false);
        let Some(sample) = self.attempt(inputs) else { return };
        let is_promising = self.glimpse(&sample) || self.rng.u8(..8) == 0;
        self.repair(sample, if is_promising { REPAIRS } else { 0 });
        if self.progress[inst].shown != shown {
            self.tries.remove(&key);
        }
    }

    fn close(&mut self, is_branch: bool, position: usize) {
        let list = if is_branch { &mut self.open_branches } else { &mut self.open_values };
        list.swap_remove(position);
    }

    /// Inputs that reach an instruction: mostly those that meet the most cases, or the most for their
    /// steps.
    fn parent_for(&mut self, inst: Value) -> Option<(Inputs, Rc<Program>)> {
        let mut reaching: Vec<&Kept> = self.kept.iter().collect();
        reaching.retain(|kept| !kept.seen[inst].is_empty());
        let is_thrifty = self.rng.bool();
        let worth = |kept: &Kept| match is_thrifty {
            true => (kept.cases as u64).pow(2) * 1024 / kept.steps.max(CHEAP_STEPS).isqrt(),
            false => kept.score as u64,
        };
        reaching.sort_by_key(|kept| std::cmp::Reverse(worth(kept)));
        let rank = if self.rng.bool() { 0 } else { early(&mut self.rng, reaching.len().max(1)) };
        reaching.get(rank).map(|kept| (kept.inputs.clone(), kept.program.clone()))
    }

    fn turn(&mut self, program: &Program, inputs: &mut Inputs, slice: &Slice, is_repair: bool) {
        let has_wild_floats = self.options.has_wild_floats;
        let count = [1, 1, 1, 2, 2, 3][self.rng.usize(..6)];
        let draw = Draw { rng: &mut self.rng, constants: &slice.constants, has_wild_floats };
        let mut turner = Turner {
            program,
            constants: &self.constants,
            workgroup: &self.workgroup,
            draw,
            is_repair,
        };
        for _ in 0..slice.knobs.len().min(count) {
            let knob = slice.knobs[early(turner.draw.rng, slice.knobs.len())];
            turner.turn(knob, inputs);
        }
    }

    /// Says whether a run reached an instruction for the first time.
    fn glimpse(&mut self, sample: &Sample) -> bool {
        let mut is_new = false;
        for sighting in &sample.trace.sightings {
            let progress = &mut self.progress[sighting.inst];
            is_new |= progress.glimpsed.is_empty() && !sighting.seen.is_empty();
            progress.glimpsed |= sighting.seen;
        }
        is_new
    }

    /// Keeps a sample that ended and met something new, and says whether it did.
    fn learn(&mut self, sample: &Sample) -> bool {
        let Ok(results) = &sample.results else { return false };
        self.glimpse(sample);
        self.longest_loop = self.longest_loop.max(sample.trace.longest_loop);
        let changes = changes(&sample.inputs.job, results);
        if changes > 0 {
            self.spent_at_first_change.get_or_insert(self.spent);
        }
        let mut seen = Table::<Value, Seen>::default();
        let mut score = 0;
        let mut is_new = false;
        for sighting in &sample.trace.sightings {
            let progress = &mut self.progress[sighting.inst];
            progress.possible |= sighting.possible;
            if sighting.seen.is_empty() {
                continue;
            }
            seen[sighting.inst] |= sighting.seen;
            is_new |= progress.ended.is_empty();
            progress.ended |= sighting.seen;
            if changes > 0 {
                is_new |= !progress.shown.contains(sighting.seen);
                progress.shown |= sighting.seen;
                score += sighting.seen.bits().count_ones() as usize;
            }
            if !progress.is_listed && sighting.possible != Seen::REACHED {
                progress.is_listed = true;
                match self.module.op(sighting.inst) {
                    Op::If | Op::Switch | Op::Select | Op::Next => {
                        self.open_branches.push(sighting.inst)
                    }
                    _ => self.open_values.push(sighting.inst),
                }
            }
        }
        let cases = score;
        // The more that a run writes, the more of what it computes can be seen.
        score += score * changes.checked_ilog2().unwrap_or(0) as usize / 32;
        let steps = sample.trace.steps;
        score -= score * (steps / CHEAP_STEPS).checked_ilog2().unwrap_or(0).min(10) as usize / 20;
        is_new |= score > self.best_score;
        self.best_score = self.best_score.max(score);
        if is_new {
            if self.kept.len() == MOST_KEPT {
                self.drop_least_useful();
            }
            let inputs = sample.inputs.clone();
            self.kept.push(Kept {
                inputs,
                program: sample.program.clone(),
                seen,
                steps,
                is_steered: self.starts > 0,
                cases,
                score,
            });
        }
        is_new
    }

    /// Drops the inputs that meet the fewest cases, but not the only ones that reach an open branch.
    fn drop_least_useful(&mut self) {
        let mut is_needed = vec![false; self.kept.len()];
        for &branch in &self.open_branches {
            let mut reaching =
                (0..self.kept.len()).filter(|&at| !self.kept[at].seen[branch].is_empty());
            if let (Some(only), None) = (reaching.next(), reaching.next()) {
                is_needed[only] = true;
            }
        }
        let least = (0..self.kept.len()).min_by_key(|&at| (is_needed[at], self.kept[at].score));
        self.kept.swap_remove(least.unwrap_or(0));
    }
}

/// About how many defined values a run has given to its outputs.
fn changes(job: &Job, results: &Results) -> usize {
    const BLOCK: usize = 256;
    let mut count = 0;
    for (binding, data) in &results.memory {
        let image = job.images.get(binding).map(crate::Image::bytes);
        let Some(before) = job.buffers.get(binding).map(Vec::as_slice).or(image) else { continue };
        for (index, (old, new)) in before.chunks(BLOCK).zip(data.bytes.chunks(BLOCK)).enumerate() {
            if old != new {
                let is_changed =
                    |&at: &usize| old[at] != new[at] && data.is_defined(index * BLOCK + at);
                count += (0..old.len().min(new.len())).filter(is_changed).count();
            }
        }
    }
    for (&lane, values) in &results.outputs {
        let is_change =
            |value: &&Option<u64>| value.is_some_and(|bits| lane != Lane::KEPT || bits == 0);
        count += values.iter().filter(is_change).count();
    }
    count
}
