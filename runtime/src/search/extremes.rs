//! Tries to overflow each conversion of a float to an integer.
//!
//! A test that guards a conversion already fails for moderate numbers, so coverage gives no reason
//! to try a huge one. Only a huge one shows that the conversion has been moved out of its guard.

use super::knobs::{self, Knob};
use super::{Sample, Search};
use planish_ir::{HashSet, Op, Value};

/// No integer of 64 bits holds either.
const EXTREMES: [f64; 2] = [1e20, -1e20];

/// How many conversions are tried, and how many of the nearest inputs of each are made extreme.
const MOST_CONVERSIONS: usize = 8;
const MOST_KNOBS: usize = 3;

impl Search<'_> {
    /// Hands out the extreme inputs on which the shader is still well defined. The search does not go
    /// on from them. They may take a quarter of its budget again.
    pub(super) fn try_extremes(&mut self) {
        let limit = self.spent.saturating_add(self.options.budget / 4);
        let mut tried = HashSet::default();
        for conversion in self.reached_conversions() {
            if tried.len() == MOST_CONVERSIONS || self.spent >= limit {
                break;
            }
            let Some((parent, program)) = self.parent_for(conversion) else { continue };
            let slice = self.influence(&program).of(conversion);
            let floats = slice.knobs.iter().copied().filter(Knob::may_hold_floats);
            let nearest: Vec<Knob> = floats.take(MOST_KNOBS).collect();
            if nearest.is_empty() || !tried.insert(nearest.clone()) {
                continue;
            }
            for extreme in EXTREMES {
                let mut inputs = parent.clone();
                for &knob in &nearest {
                    knobs::set_floats(&program, &mut inputs, knob, extreme);
                }
                if let Some(sample) = self.attempt(inputs)
                    && sample.results.as_ref().is_ok_and(|ran| ran.undefined_behaviour().is_none())
                {
                    self.found.push_back(Sample { is_extreme: true, ..sample });
                }
            }
        }
    }

    fn reached_conversions(&self) -> Vec<Value> {
        let is_conversion = |value| matches!(self.module.op(value), Op::FToS | Op::FToU);
        let is_reached = |value| !self.progress[value].ended.is_empty();
        self.module
            .all_values()
            .filter(|&value| is_reached(value) && is_conversion(value))
            .collect()
    }
}
