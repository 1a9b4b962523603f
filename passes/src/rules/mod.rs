//! Peephole rules, and the passes that apply them: LLVM's InstCombine, or Mesa's `nir_opt_algebraic`.
//!
//! A rule is a function, a `static` that names it and says whether it needs fast math, and a line in
//! `order.rs`. One sweep in program order tries the rules on each instruction, whose operands have had
//! their turn. What a rule builds is folded as it is built, so nothing is scanned twice.
//! `docs/rules.md` has examples of each rule, which are its tests.

mod chain;
mod definition;
mod fold;
mod fuse;
mod fuse_lanes;
mod fuse_sums;
mod index;
mod order;
mod reassociate;
mod rewriter;
mod share;
mod unfuse;
mod use_tracker;

use crate::analysis::Analyses;
use crate::manager::{Choice, Context, Pass, Rule, choices};
use definition::{Family, RewriteRule};
use index::INDEX;
use planish_ir::{Error, ErrorKind, Module, Result};
use rewriter::{Rewriter, Sweep};
use std::sync::LazyLock;
use use_tracker::UseTracker;

choices! {
    /// A driver fuses by itself where its hardware gains. To do it here only changes results, so
    /// `O` and `Os` ask for `target`.
    enum Rounding { Any = "any", Target = "target" }
}
const ROUNDING: Choice<Rounding> = Choice::new(
    "rounding",
    "whether fast math may make or unmake an fma, a mix or an inexact reciprocal for any target, or only for one that feeds no Vulkan driver",
);

/// The pass that applies the rules of one family. Rules replace only pure values.
macro_rules! pass_of {
    ($family:expr, $summary:literal) => {
        Pass::new($family.pass_name(), $summary, |m, cx| run(m, cx, $family))
            .knowing_cascades()
            .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS))
    };
}

/// One pass for each [`Family`].
pub static PASSES: [Pass; Family::COUNT] = [
    // Only `fold` does not count the uses of values.
    pass_of!(Family::Fold, "works out constants, identities, composites and swizzles")
        .with_options(&[ROUNDING.option])
        .ignoring_dead_values(),
    pass_of!(Family::Unfuse, "takes multiply-adds apart, so that other passes see through them"),
    pass_of!(
        Family::Reassociate,
        "gathers the constants of sums and products, and orders their terms"
    ),
    pass_of!(Family::Share, "regroups sums and divisions so that a part can be shared or hoisted"),
    pass_of!(Family::FuseLanes, "does in one vector op what each lane of a constructor does alone"),
    pass_of!(
        Family::FuseSums,
        "turns sums of lanes into `dot`, and sums of four scalars into `hadd`"
    ),
    pass_of!(
        Family::Fuse,
        "forms the multiply-adds and the interpolations that the target has, and logic from selects"
    )
    .with_options(&[ROUNDING.option]),
];

fn run(m: &mut Module, cx: &mut Context, family: Family) -> Result<bool> {
    let settings = cx.settings();
    if matches!(family, Family::FuseLanes | Family::FuseSums) && !settings.target.has_vectors {
        return Ok(false);
    }
    let mut sweep = Sweep {
        keeps_rounding: cx.choice(&ROUNDING) == Rounding::Target
            && settings.target.feeds_a_driver(),
        has_poison: None,
        settings,
        floats: cx.float_mode(),
        uses: (family != Family::Fold).then(|| UseTracker::of(m, cx, family)),
        index: &INDEX,
        fired: cx.rule_counts(Rule::all()),
        was_cut_short: false,
    };
    let mut changed = false;
    m.rewrite(|m, inst| {
        let count = m.value_count();
        if let Some(simpler) = Rewriter::simplify(m, &mut sweep, inst, family, 0) {
            if let Some(uses) = &mut sweep.uses {
                uses.note_replacement(m, inst, simpler, count);
            }
            m.substitute(inst, simpler);
            changed = true;
        }
    });
    let is_final = family == Family::Fold && !sweep.was_cut_short;
    drop(sweep);
    cx.change.is_final = is_final;
    Ok(changed)
}

impl Rule {
    /// Every rule, grouped by pass, in the order that they are tried.
    pub fn all() -> &'static [&'static Rule] {
        static ALL: LazyLock<Vec<&Rule>> =
            LazyLock::new(|| order::IN_ORDER.iter().map(|each| &each.rule).collect());
        &ALL
    }

    /// The rule that has this name. An error suggests a name.
    pub fn named(name: &str) -> Result<&'static Rule> {
        let all = Rule::all();
        all.iter().copied().find(|rule| rule.name == name).ok_or_else(|| {
            Error::new(ErrorKind::Pipeline, format!("there is no rule `{name}`"))
                .with_help("`planish passes` lists them")
                .suggesting(name, all.iter().map(|rule| rule.name))
        })
    }
}
