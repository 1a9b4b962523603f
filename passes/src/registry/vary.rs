//! Mutation and crossover of pipelines, for a search.

use crate::manager::{DEFAULT_ROUNDS, Pass, PassOption, Pipeline, Stage};
use fastrand::Rng;

impl Pipeline {
    /// A pipeline that differs in one small way, which `seed` picks: a stage is moved, dropped, added
    /// or repeated, or has another option. Checks stay last, and hooks and the passes of plugins
    /// stay in.
    pub fn varied(&self, seed: u64) -> Pipeline {
        let mut rng = Rng::with_seed(seed);
        let mut stages = self.stages.clone();
        let is_check = |stage: &Stage| matches!(stage, Stage::Pass(pass, _) if pass.is_check());
        let checks = stages
            .split_off(stages.iter().rposition(|stage| !is_check(stage)).map_or(0, |at| at + 1));
        vary(&mut stages, &mut rng);
        stages.extend(checks);
        Pipeline { stages, ..self.clone() }
    }

    /// The start of this pipeline and the end of `other`, cut where `seed` picks. If both are
    /// [variations](Pipeline::varied) of one pipeline, the result has that one's checks, hooks and
    /// passes of plugins, once each and in their order.
    pub fn crossed(&self, other: &Pipeline, seed: u64) -> Pipeline {
        let mut rng = Rng::with_seed(seed);
        let head = &self.stages[..rng.usize(..=self.stages.len())];
        let fixed_in_head = count_fixed(head);
        let mut cuts: Vec<usize> = (0..=other.stages.len()).collect();
        cuts.retain(|&cut| count_fixed(&other.stages[..cut]) == fixed_in_head);
        match rng.choice(cuts) {
            Some(cut) => Pipeline { stages: [head, &other.stages[cut..]].concat(), ..self.clone() },
            None => self.clone(),
        }
    }
}

/// How many hooks and passes there are that a search must leave in place.
fn count_fixed(stages: &[Stage]) -> usize {
    let fixed_in = |stage: &Stage| match stage {
        Stage::Repeat(inner, _) => count_fixed(inner),
        _ => usize::from(!is_free(stage)),
    };
    stages.iter().map(fixed_in).sum()
}

/// Whether a search may move, drop or add the stage.
fn is_free(stage: &Stage) -> bool {
    match stage {
        Stage::Pass(pass, _) => pass.source().is_none() && pass.is_optimization(),
        Stage::Repeat(inner, _) => inner.iter().all(is_free),
        Stage::Hook(..) => false,
    }
}

/// Picks a stage so that each pass is as likely as another to be in it, however deep it lies.
fn pick_stage(stages: &[Stage], rng: &mut Rng) -> Option<usize> {
    let mut pick = rng.usize(..Stage::pass_count(stages).max(1));
    for (index, stage) in stages.iter().enumerate() {
        let count = Stage::pass_count(std::slice::from_ref(stage));
        if pick < count {
            return Some(index);
        }
        pick -= count;
    }
    None
}

fn vary(stages: &mut Vec<Stage>, rng: &mut Rng) {
    let Some(at) = pick_stage(stages, rng) else { return stages.extend(any_pass(rng)) };
    match (rng.u8(..10), &mut stages[at]) {
        (0, Stage::Repeat(inner, _)) => {
            let inner = std::mem::take(inner);
            stages.splice(at..=at, inner);
        }
        (_, Stage::Repeat(inner, _)) => vary(inner, rng),
        (0..=1, stage) if is_free(stage) => drop(stages.remove(at)),
        (2..=4, Stage::Pass(pass, values)) if !values.is_empty() && pass.source().is_none() => {
            let index = rng.usize(..values.len());
            values[index] = other_value(&pass.options()[index], values[index], rng);
        }
        (5, _) => {
            let end = (at + rng.usize(2..=4)).min(stages.len());
            if stages[at..end]
                .iter()
                .all(|stage| is_free(stage) && matches!(stage, Stage::Pass(..)))
            {
                let inner = stages.drain(at..end).collect();
                stages.insert(at, Stage::Repeat(inner, DEFAULT_ROUNDS));
            }
        }
        (6..=7, stage) if is_free(stage) => {
            let stage = stages.remove(at);
            stages.insert(rng.usize(..=stages.len()), stage);
        }
        _ => {
            let place = at + rng.usize(..2);
            stages.splice(place..place, any_pass(rng));
        }
    }
    stages.retain(|stage| !matches!(stage, Stage::Repeat(inner, _) if inner.is_empty()));
}

fn any_pass(rng: &mut Rng) -> Option<Stage> {
    rng.choice(Pass::all().into_iter().map(Stage::of).filter(is_free).collect::<Vec<_>>())
}

fn other_value(option: &PassOption, value: u32, rng: &mut Rng) -> u32 {
    match option.choices().len() as u32 {
        0 if option.is_real() || option.is_text() => value,
        0 if rng.bool() => value.saturating_mul(2).max(1),
        0 => value / 2,
        choices => (value + rng.u32(1..choices.max(2))) % choices,
    }
}

#[cfg(test)]
mod tests {
    use crate::Pipeline;
    use std::collections::HashSet;

    #[test]
    fn a_crossover_keeps_the_hooks_in_order_and_the_check_last() {
        let mut parents = [Pipeline::for_speed(), Pipeline::for_speed()];
        let mut children = HashSet::new();
        for seed in 0..200 {
            parents = [parents[0].varied(seed), parents[1].varied(seed + 1000)];
            let text = parents[0].crossed(&parents[1], seed).text_with_hooks();
            let hooks: Vec<&str> =
                text.split(',').filter(|name| name.starts_with("hook-")).collect();
            assert_eq!(hooks, ["hook-start", "hook-inlined", "hook-end"], "{text}");
            assert!(text.ends_with("require-target") && text.matches("require-").count() == 1);
            if parents.iter().all(|parent| parent.text_with_hooks() != text) {
                children.insert(text);
            }
        }
        assert!(children.len() > 100, "{}", children.len());
    }
}
