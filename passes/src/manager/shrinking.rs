//! Smaller pipelines than a given one, for a search for the least that shows a fault.

use super::pipeline::{Pipeline, Stage};

#[doc(hidden)]
impl Pipeline {
    /// Each pipeline that one cut makes of this one, the deepest cuts first. A cut drops a run of
    /// stages, or runs a `repeat` once.
    pub fn smaller(&self) -> Vec<Pipeline> {
        cuts(&self.unhooked()).into_iter().map(|stages| self.with_stages(stages)).collect()
    }

    fn unhooked(&self) -> Vec<Stage> {
        Stage::unhooked(&self.stages).cloned().collect()
    }

    /// Its first pass and the rest, if there is a rest. A `repeat` at the start is first run once.
    pub fn split_first(&self) -> Option<(Pipeline, Pipeline)> {
        let mut stages = self.unhooked();
        while let Some(Stage::Repeat(inner, _)) = stages.first() {
            let once: Vec<Stage> = Stage::unhooked(inner).cloned().collect();
            if once.is_empty() {
                return None;
            }
            stages.splice(..0, once);
        }
        let rest = stages.split_off(1.min(stages.len()));
        (!rest.is_empty()).then(|| (self.with_stages(stages), self.with_stages(rest)))
    }
}

fn cuts(stages: &[Stage]) -> Vec<Vec<Stage>> {
    let replacing = |start: usize, end: usize, with: &[Stage]| {
        [&stages[..start], with, &stages[end.min(stages.len())..]].concat()
    };
    let mut all = Vec::new();
    let mut len = stages.len();
    while len > 0 {
        for start in (0..stages.len()).step_by(len).rev() {
            all.push(replacing(start, start + len, &[]));
        }
        len /= 2;
    }
    for (index, stage) in stages.iter().enumerate() {
        let Stage::Repeat(inner, rounds) = stage else { continue };
        all.push(replacing(index, index + 1, inner));
        for smaller in cuts(inner).into_iter().filter(|smaller| !smaller.is_empty()) {
            all.push(replacing(index, index + 1, &[Stage::Repeat(smaller, *rounds)]));
        }
    }
    all
}
