//! Small algebraic rules, and the passes that apply them to each instruction as it is visited.
//!
//! A rule is a function and a line that registers it, which also says whether it needs fast math.
//! What a rule builds is folded in turn, so one sweep is enough. `docs/rules.md` has examples of
//! each, which are its tests.

mod chain;
pub(crate) mod constants;
mod fold;
mod fuse;
mod fuse_lanes;
mod fuse_sums;
mod index;
mod reassociate;
mod rewriter;
mod share;
mod survey;
mod unfuse;

use crate::{Context, Pass, PassOption};
use index::{INDEX, Makers};
use planish_ir::{Error, ErrorKind, Module, Op, Result, Value};
use rewriter::{Rewriter, Sweep};
use std::sync::LazyLock;
use survey::Survey;

macro_rules! families {
    ($($family:ident $name:literal $summary:literal;)*) => {
        /// The rules of one pass.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        enum Family {
            $($family,)*
        }

        const PASS_NAMES: &[&str] = &[$($name,)*];

        $(crate::submit! { Family::$family.adapt(Pass::new($name, $summary, |m, cx| run(m, cx, Family::$family))) })*
    };
}

families! {
    Fold "fold" "works out constants, identities, composites and swizzles";
    Unfuse "unfuse" "takes multiply-adds apart, so that other passes see through them";
    Reassociate "reassociate" "gathers the constants of sums and products, and orders their terms";
    Share "share" "regroups sums and divisions so that a part can be shared or hoisted";
    FuseLanes "fuse-lanes" "does in one vector op what each lane of a constructor does alone";
    FuseSums "fuse-sums" "turns sums of lanes into `dot`, and sums of four scalars into `hadd`";
    Fuse "fuse" "forms the multiply-adds and the interpolations that the target has, and logic from selects";
}

/// A driver fuses by itself where its hardware gains. To do it here only changes results, so `O` and
/// `Os` ask for `target`.
const ROUNDING: PassOption = PassOption::choice(
    "rounding",
    &["any", "target"],
    "whether fast math may make or unmake an fma, a mix or an inexact reciprocal for any target, or only for one that feeds no Vulkan driver",
);

impl Family {
    /// All but `fold` count the uses of values.
    const fn adapt(self, pass: Pass) -> Pass {
        let pass = pass.knowing_cascades();
        match self {
            Family::Fold => pass.with_options(&[ROUNDING]).keeping_calls().ignoring_dead_values(),
            Family::Fuse => pass.with_options(&[ROUNDING]).keeping_calls(),
            _ => pass.keeping_calls(),
        }
    }
}

fn run(m: &mut Module, cx: &mut Context, family: Family) -> Result<bool> {
    if matches!(family, Family::FuseLanes | Family::FuseSums) && !cx.settings().target.has_vectors {
        return Ok(false);
    }
    let survey = (family != Family::Fold).then(|| Survey::of(m, cx.settings(), family));
    let (settings, floats) = (cx.settings(), cx.float_mode());
    let follows_target = ROUNDING.choices()[cx.option(&ROUNDING) as usize] == "target";
    let mut sweep = Sweep {
        keeps_rounding: follows_target && settings.target.feeds_a_driver(),
        has_poison: None,
        settings,
        floats,
        survey,
        index: &INDEX,
        fired: &mut cx.fired,
        was_cut_short: false,
    };
    let mut changed = false;
    m.rewrite(|m, inst| {
        let count = m.value_count();
        if let Some(simpler) = Rewriter::simplify(m, &mut sweep, inst, family, 0) {
            sweep
                .survey
                .iter_mut()
                .for_each(|survey| survey.note_replacement(m, inst, simpler, count));
            m.substitute(inst, simpler);
            changed = true;
        }
    });
    cx.change.is_final = family == Family::Fold && !sweep.was_cut_short;
    Ok(changed)
}

/// Gives what can stand for an instruction that has these operands. A constant operand of a
/// commutative op comes second.
type Rewrite = fn(&mut Rewriter, &[Value]) -> Option<Value>;

/// A named rewrite of one instruction.
#[derive(Debug)]
pub struct Rule {
    name: &'static str,
    family: Family,
    ops: &'static [Op],
    makers: Makers,
    changes_values: bool,
    rewrite: Rewrite,
}

inventory::collect!(Rule);

impl Rule {
    /// A rule of `fold` that keeps every bit of every result.
    const fn exact(name: &'static str, ops: &'static [Op], rewrite: Rewrite) -> Self {
        Rule {
            name,
            family: Family::Fold,
            ops,
            makers: Makers::ANY,
            changes_values: false,
            rewrite,
        }
    }

    /// A rule of `fold` that assumes finite floats, ignores the sign of zero, or changes rounding.
    const fn fast_math(name: &'static str, ops: &'static [Op], rewrite: Rewrite) -> Self {
        Rule { changes_values: true, ..Self::exact(name, ops, rewrite) }
    }

    /// Tries the rule only where one of these ops has made an operand, or where the first two
    /// operands are the same. [`Op::Constant`] stands for every kind of constant.
    const fn when(self, makers: &[Op]) -> Self {
        Rule { makers: Makers::of(makers), ..self }
    }

    /// Gives the rule to another pass.
    const fn of(self, family: Family) -> Self {
        Rule { family, ..self }
    }

    /// Every rule, in the order of their passes and then of their names, which is the order that
    /// they are tried in. The linker decides the order of registration.
    pub fn all() -> &'static [&'static Rule] {
        static ALL: LazyLock<Vec<&Rule>> = LazyLock::new(|| {
            let mut rules: Vec<&Rule> = inventory::iter::<Rule>().collect();
            rules.sort_by_key(|rule| (rule.family as usize, rule.name));
            rules
        });
        &ALL
    }

    /// An error suggests a name.
    pub fn named(name: &str) -> Result<&'static Rule> {
        let mut all = Rule::all().iter().copied();
        all.clone().find(|rule| rule.name == name).ok_or_else(|| {
            let error = Error::new(ErrorKind::Pipeline, format!("there is no rule `{name}`"));
            error
                .with_help("`planish passes` lists them")
                .suggesting(name, all.by_ref().map(Rule::name))
        })
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name of the pass that applies it.
    pub fn pass(&self) -> &'static str {
        PASS_NAMES[self.family as usize]
    }

    pub fn needs_fast_math(&self) -> bool {
        self.changes_values
    }
}
