//! Varies the inputs that have been kept, with no case in mind.
//!
//! A case counts as met in any run that changes an output, though its own result may not get there.
//! Other data, or other features switched on, give it further chances to.

use super::Search;
use super::draw::early;
use super::influence::Slice;
use super::knobs::Knob;
use crate::ResourceKind;
use std::cmp::Reverse;

impl Search<'_> {
    /// Gives one set of inputs some of the specialization constants of another. Each of those
    /// switches a feature on, and the search has found them one at a time.
    pub(super) fn cross(&mut self) {
        let parents = self.rng.choice(&self.kept).zip(self.rng.choice(&self.kept));
        let Some((first, second)) = parents else { return };
        let mut inputs = first.inputs.clone();
        for (&id, &value) in &second.inputs.constants {
            if self.rng.bool() {
                inputs.constants.insert(id, value);
            }
        }
        if inputs.constants != first.inputs.constants
            && let Some(sample) = self.attempt(inputs)
        {
            self.offer(sample);
        }
    }

    /// Fills some storage buffers anew, in inputs that meet many cases. Their sizes stay.
    pub(super) fn vary(&mut self) {
        let mut ranked: Vec<_> = self.kept.iter().filter(|kept| kept.score > 0).collect();
        ranked.sort_by_key(|kept| Reverse(kept.cases));
        let Some(parent) = ranked.get(early(&mut self.rng, ranked.len().clamp(1, 8))) else {
            return;
        };
        let mut inputs = parent.inputs.clone();
        let program = parent.program.clone();
        let mut slice = Slice::default();
        for resource in program.interface().used_resources() {
            if let ResourceKind::Storage(_) = resource.kind {
                slice.knobs.extend(resource.bindings().map(Knob::Contents));
            }
        }
        if slice.knobs.is_empty() {
            return;
        }
        self.rng.shuffle(&mut slice.knobs);
        self.turn(&program, &mut inputs, &slice, false);
        if let Some(sample) = self.attempt(inputs) {
            self.offer(sample);
        }
    }
}
