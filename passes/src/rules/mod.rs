//! Peephole rules, and the passes that apply them: LLVM's InstCombine, or Mesa's `nir_opt_algebraic`.
//!
//! A rule is a function, a `static` that names it and says whether it needs fast math, and a line in
//! `order.rs`. `docs/rules.md` has examples of each rule, which are its tests.
//!
//! Each pass is one walk in program order that tries the rules of its [`Family`] on each pure
//! instruction. The operands have been simplified by then, and what a rule builds is folded as it
//! is built, so no worklist is needed.
//!
//! | File | Holds |
//! | --- | --- |
//! | `definition.rs`, `order.rs` | What a rule is, and the list of them all |
//! | `index.rs`, `op_mask.rs` | The lookup of the few rules that may match an instruction |
//! | `rewriter.rs` | The loop that tries them, and what a rule builds with |
//! | `matchers.rs`, `chain.rs`, `use_tracker.rs` | What a rule matches its pattern with |
//! | `fold/` and each other file | The rules of the pass of that name |

mod chain;
mod cheapen;
mod definition;
mod fold;
mod fuse;
mod fuse_lanes;
mod fuse_sums;
mod index;
mod matchers;
mod op_mask;
mod order;
mod reassociate;
mod rewriter;
mod share;
mod unfuse;
mod use_tracker;

use crate::analysis::Analyses;
use crate::manager::{Choice, Context, Pass, Rule, choices};
use definition::{Family, RewriteRule};
use planish_ir::{Error, ErrorKind, Module, Result, Value};
use rewriter::{PassState, Rewriter};
use std::sync::LazyLock;
use use_tracker::UseTracker;

choices! {
    /// A driver fuses by itself where its hardware gains. To do it here only changes results, so
    /// `O` and `Os` ask for `target`.
    pub(crate) enum Rounding { Any = "any", Target = "target" }
}
pub(crate) const ROUNDING: Choice<Rounding> = Choice::new(
    "rounding",
    "whether fast math may make or unmake an fma, a mix or an inexact reciprocal for any target, or only for one that feeds no Vulkan driver",
);

/// See [`Rewriter::keeps_rounding`].
fn keeps_rounding(cx: &Context) -> bool {
    cx.choice(&ROUNDING) == Rounding::Target && cx.settings().target.feeds_a_driver()
}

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
    pass_of!(Family::Cheapen, "rewrites powers, dot products and matrix products in cheaper forms"),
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

pub(crate) fn fold_pass() -> &'static Pass {
    &PASSES[Family::Fold as usize]
}

fn run(m: &mut Module, cx: &mut Context, family: Family) -> Result<bool> {
    if matches!(family, Family::FuseLanes | Family::FuseSums) && !cx.settings().target.has_vectors {
        return Ok(false);
    }
    if family == Family::Fuse && !fuse::may_apply(m, cx) {
        return Ok(false);
    }
    let uses = (family != Family::Fold).then(|| UseTracker::of(m, cx, family));
    let mut state = PassState::new(cx, family, uses);
    let mut changed = false;
    m.rewrite(|m, inst| {
        let first_new_id = m.value_count();
        if let Some(replacement) = Rewriter::simplify(m, &mut state, inst, family, 0) {
            if let Some(uses) = &mut state.uses {
                uses.note_replacement(m, inst, replacement, first_new_id);
            }
            m.substitute(inst, replacement);
            changed = true;
        }
    });
    // The other passes depend on use counts, which their own changes may have lowered.
    let is_final = family == Family::Fold && !state.hit_max_depth;
    drop(state);
    cx.change.is_final = is_final;
    Ok(changed)
}

/// The step of `fold`, for a pass that has a walk of its own and the option [`ROUNDING`].
pub(crate) struct Folder<'s>(PassState<'s>);

impl<'s> Folder<'s> {
    pub fn new(cx: &'s mut Context) -> Self {
        Folder(PassState::new(cx, Family::Fold, None))
    }

    /// The value that can replace `inst`, whose operands must have been resolved. Any instructions that
    /// it needs have been put just before `inst`.
    #[inline(always)]
    pub fn fold(&mut self, m: &mut Module, inst: Value) -> Option<Value> {
        Rewriter::simplify(m, &mut self.0, inst, Family::Fold, 0)
    }

    /// Whether all that it has built is folded too.
    pub fn is_settled(&self) -> bool {
        !self.0.hit_max_depth
    }
}

impl Rule {
    /// Every rule, grouped by pass, in the order that they are tried.
    pub fn all() -> &'static [&'static Rule] {
        static ALL: LazyLock<Vec<&Rule>> =
            LazyLock::new(|| order::IN_ORDER.iter().map(|rule| &rule.info).collect());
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
