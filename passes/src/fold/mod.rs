//! Works out constants, and applies small algebraic rules to each instruction as it is visited.
//!
//! A rule is a function and a line that registers it, which also says whether it needs fast math.
//! What a rule builds is folded in turn, so one sweep is enough.

mod booleans;
mod composites;
mod constants;
mod floats;
mod integers;
mod lanes;
mod rewriter;

use crate::analysis::bodies;
use crate::{Context, Pass};
use planish_ir::{Module, Op, Result, Value};
use rewriter::Rewriter;
use std::sync::LazyLock;

crate::submit! {
    Pass::new("fold", "works out constants, identities, composites and swizzles", run).keeping_calls()
}

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let (floats, mut changed) = (cx.float_mode(), false);
    for body in bodies(m) {
        m.walk_mut(body, &mut |m, inst| {
            if let Some(simpler) = Rewriter::simplify(m, inst, floats, 0) {
                m.substitute(inst, simpler);
                changed = true;
            }
        });
    }
    Ok(changed)
}

/// Gives what can stand for an instruction that has these operands. A constant operand of a
/// commutative op comes second.
type Rewrite = fn(&mut Rewriter, &[Value]) -> Option<Value>;

struct Rule {
    name: &'static str,
    ops: &'static [Op],
    changes_values: bool,
    rewrite: Rewrite,
}

inventory::collect!(Rule);

impl Rule {
    /// A rule that keeps every bit of every result.
    const fn exact(name: &'static str, ops: &'static [Op], rewrite: Rewrite) -> Self {
        Rule { name, ops, changes_values: false, rewrite }
    }

    /// A rule that assumes finite floats, ignores the sign of zero, or changes rounding.
    const fn fast_math(name: &'static str, ops: &'static [Op], rewrite: Rewrite) -> Self {
        Rule { name, ops, changes_values: true, rewrite }
    }
}

/// The rules of each op. They are sorted, since the linker decides the order of registration.
static RULES: LazyLock<Vec<Vec<&'static Rule>>> = LazyLock::new(|| {
    let mut rules: Vec<&Rule> = inventory::iter::<Rule>().collect();
    rules.sort_by_key(|rule| rule.name);
    Op::ALL
        .iter()
        .map(|op| rules.iter().copied().filter(|rule| rule.ops.contains(op)).collect())
        .collect()
});
