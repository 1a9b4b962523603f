//! Gets inputs past the fault that they run into.
//!
//! The easiest way past a fault is to avoid the code that has it. That is no repair, so a change
//! stays only if the shader gets further with it.

use super::draw::early;
use super::knobs::Knob;
use super::{Sample, Search};
use crate::interpreter::probe::{Sighting, Stop};
use crate::{Inputs, SpecId};
use planish_ir::{Op, Value};

impl Search<'_> {
    /// Turns what a fault depends on, at most `turns` times. Each run that ends is learned from.
    pub(super) fn repair(&mut self, mut sample: Sample, turns: u32) {
        let mut planned = Vec::new();
        let mut left = turns;
        let limit = self.limit().min(self.spent + self.options.budget / 6);
        while let Some(stop) = sample.trace.stop {
            if left == 0 || self.spent >= limit {
                return;
            }
            if planned.is_empty()
                && !matches!(stop, Stop::Steps(_))
                && self.swept.insert(stop.inst())
            {
                planned = self.sweep(&sample, stop);
            }
            if let Stop::Steps(_) = stop {
                // Each try may take as long again.
                left = left.min(3);
            }
            let inputs = planned.pop().or_else(|| {
                left -= 1;
                self.at_random(&sample, stop)
            });
            let Some(turned) = inputs.and_then(|inputs| self.attempt(inputs)) else { continue };
            if turned.is_further_than(&sample) {
                sample = turned;
                planned.clear();
            } else {
                self.offer(turned);
            }
        }
        self.offer(sample);
    }

    /// The instruction or the construct whose inputs are to be turned.
    fn suspect(&mut self, sample: &Sample, stop: Stop, blames_guard: bool) -> Value {
        let mut guards = self.influence(&sample.program).surroundings(stop.inst());
        if stop.is_timeout() {
            guards.retain(|&construct| self.module.op(construct) == Op::Loop);
        }
        match guards.len() {
            0 => stop.inst(),
            _ if matches!(stop, Stop::Trips(_)) => guards[0],
            len if blames_guard || stop.is_timeout() => guards[early(&mut self.rng, len)],
            _ => stop.inst(),
        }
    }

    fn at_random(&mut self, sample: &Sample, stop: Stop) -> Option<Inputs> {
        let blames_guard = self.rng.u8(..4) == 0;
        let suspect = self.suspect(sample, stop, blames_guard);
        let slice = self.influence(&sample.program).of(suspect);
        let mut inputs = sample.inputs.clone();
        self.turn(&sample.program, &mut inputs, &slice, true);
        (!slice.knobs.is_empty()).then_some(inputs)
    }

    /// Each specialization constant that a fault depends on, doubled and then halved, last first.
    /// Their defaults need not fit together, since a pipeline always sets them.
    fn sweep(&mut self, sample: &Sample, stop: Stop) -> Vec<Inputs> {
        const MOST_CONSTANTS: usize = 12;
        let suspect = self.suspect(sample, stop, false);
        let slice = self.influence(&sample.program).of(suspect);
        let mut values = Vec::new();
        for knob in &slice.knobs {
            if let &Knob::Constant(id, scalar) = knob
                && scalar.is_int()
                && let Some(constant) = self.constants.iter().find(|constant| constant.id.0 == id)
            {
                let old = sample.inputs.constants.get(&constant.id).unwrap_or(&constant.default);
                values.push((SpecId(id), *old & scalar.mask() >> 2));
            }
        }
        values.truncate(MOST_CONSTANTS);
        let doubled = values.iter().map(|&(id, old)| (id, (2 * old).max(1)));
        let halved = values.iter().filter(|&&(_, old)| old > 1).map(|&(id, old)| (id, old / 2));
        let with = |(id, value)| {
            let mut inputs = sample.inputs.clone();
            inputs.constants.insert(id, value);
            inputs
        };
        doubled.chain(halved).rev().map(with).collect()
    }
}

impl Sample {
    /// How many instructions the run reached.
    fn reach(&self) -> usize {
        self.trace.sightings.iter().filter(|sighting| !sighting.seen.is_empty()).count()
    }

    /// `faulted` is a run that did not end.
    fn is_further_than(&self, faulted: &Sample) -> bool {
        let Some(fault) = faulted.trace.stop else { return false };
        let Some(stop) = self.trace.stop else {
            let is_there = |sighting: &&Sighting| sighting.inst == fault.inst();
            let mut there = self.trace.sightings.iter().filter(is_there);
            return self.results.is_ok() && there.any(|sighting| !sighting.seen.is_empty());
        };
        let has_lasted = !stop.is_timeout() && self.trace.steps > 2 * faulted.trace.steps;
        self.reach() > faulted.reach() || (self.reach() == faulted.reach() && has_lasted)
    }
}
