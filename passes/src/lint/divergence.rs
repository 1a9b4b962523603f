//! Finds a derivative where some pixels of a quad may have gone another way.
//!
//! It asks the [divergence analysis](Divergence) about a copy with every call inlined, since whether
//! control has diverged in a function depends on its caller.

use super::locator::Locator;
use super::{Lint, Linter};
use crate::analysis::{Divergence, Group};
use crate::manager::Pipeline;
use crate::transforms::inline::{HINTS, Hints, INLINE};
use crate::transforms::{promote::PROMOTE, sroa::SROA};
use planish_ir::{HashSet, Module, Props, Result, Value};

/// Finds `if (uv.x > 0.5) color = texture(image, uv);`.
pub static DERIVATIVE_IN_DIVERGENT_FLOW: Lint = Lint::new(
    "derivative-in-divergent-flow",
    "a derivative, or a sample that takes one, where neighbouring pixels may not run",
    "A derivative is the difference between neighbouring pixels, and a sample with no stated level takes \
         one to pick its mipmap. Where a branch, a loop or an early return depends on the pixel, a neighbour \
         may not be running, and the result is undefined: it shows as seams or sparkle along the edge of the \
         condition, on some GPUs. Take the derivative or the sample before the branch, or give the sample \
         its level or its gradients. A texture with no mipmaps hides the fault, and a stated level of 0 \
         then costs nothing.",
    &check,
);

fn check(linter: &mut Linter) -> Result<()> {
    let mut m = linter.module.clone();
    Pipeline::of(&[&INLINE, &SROA, &PROMOTE])
        .choosing(&HINTS, Hints::Ignore)
        .run(&mut m, linter.settings)?;
    let locator = Locator::of(&m);
    let mut reported = HashSet::default();
    for (inst, branch) in divergent_derivatives(&m) {
        // Inlined copies of an instruction keep the line that the author wrote.
        if let Some(location) = m.location(inst)
            && !reported.insert(location)
        {
            continue;
        }
        let (what, help) = if m.op(inst).is(Props::LANEWISE) {
            ("derivative", "take it before the branch")
        } else {
            ("sample", "sample before the branch, or state the level or the gradients")
        };
        let branch = describe_branch(&m, branch);
        let message =
            format!("this {what} needs neighbouring pixels, and {branch} depends on the pixel");
        linter.report(locator.note(inst, message, help));
    }
    Ok(())
}

/// Each derivative of a varying value, with the branch that keeps part of a quad from running it.
fn divergent_derivatives(m: &Module) -> Vec<(Value, Value)> {
    let divergence = Divergence::of(m, Group::Quad);
    let mut found = Vec::new();
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| {
            if m.op(inst).props().contains(Props::PURE | Props::CONVERGENT)
                && m.args(inst).iter().any(|&arg| divergence.varies(arg))
                && let Some(branch) = divergence.diverged_at(inst)
            {
                found.push((inst, branch));
            }
        });
    }
    found
}

fn describe_branch(m: &Module, branch: Value) -> String {
    match m.location(branch).or_else(|| m.location(m.condition(branch)?)) {
        Some(location) => format!("the branch on line {}", m.source_line(location).line),
        None => "a branch".into(),
    }
}
