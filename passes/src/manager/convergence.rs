//! Finds out why a `repeat` has not ended by itself.

use super::Stage;
use planish_ir::Module;

/// How many more rounds a `repeat` gets to show that it was only slow.
const GRACE: u32 = 6;

/// What to tell the user of a `repeat` that has reached its limit, unless it was about to end.
/// `changes` runs stages once, and says whether they have changed the module.
pub(super) fn diagnose(
    m: &Module,
    body: &[Stage],
    limit: u32,
    changes: impl Fn(&[Stage], &mut Module) -> bool,
) -> Option<String> {
    let never_ends = |stages: &[Stage]| {
        let mut copy = m.clone();
        (0..GRACE).all(|_| changes(stages, &mut copy))
    };
    let mut suspects = Vec::new();
    Stage::for_each_pass(body, &mut |stage| suspects.push(stage.clone()));
    suspects.retain(|stage| !matches!(stage, Stage::Pass(pass, _) if pass.runs_once()));
    if !never_ends(&suspects) {
        return None;
    }
    for index in (0..suspects.len()).rev() {
        let stage = suspects.remove(index);
        if !never_ends(&suspects) {
            suspects.insert(index, stage);
        }
    }
    let names: Vec<String> = suspects.iter().map(|stage| format!("`{}`", stage.name())).collect();
    let cause = match names.split_last()? {
        (only, []) => format!("{only} always finds more to do"),
        (last, others) => {
            format!("{} and {last} keep undoing each other's work", others.join(", "))
        }
    };
    Some(format!("`repeat` does not converge, and stopped at its limit of {limit}: {cause}"))
}
