//! Folding, value numbering, control-flow simplification and if-conversion in one sweep.
//!
//! It is the walk of [`simplify-flow`](super::simplify_flow), with the steps of `fold` and
//! [`cse`](super::cse) at each instruction and that of [`predicate`](super::predicate) at each `if`.
//! Each step sees at once what the others have found: a forwarded load decides a branch, the arm that
//! is left settles a phi, and the users of that phi fold. So the sweep does what the four passes do in
//! several rounds, and never enters code that cannot run.
//!
//! Each of the four has an option that turns it off, for ablations.

use super::cse::{BlockVisit, Cse, merge_equal_spec_ops};
use super::predicate::{BRANCHES, IfConverter, MAX_COST};
use super::simplify_flow::{Outcome, Visitor, simplify_flow, visit_all};
use crate::manager::{Choice, Context, Pass, Switch};
use crate::rules::{Folder, ROUNDING};
use planish_ir::{Block, Id, Module, Result, Value, Values};

pub static SIMPLIFY: Pass = Pass::new(
    "simplify",
    "does the work of `fold`, `simplify-flow`, `predicate` and `cse` in one sweep",
    run,
)
.combining(&["fold", "simplify-flow", "predicate", "cse"])
.knowing_cascades()
.with_options(&[
    ROUNDING.option,
    BRANCHES.option,
    MAX_COST,
    FOLD.option,
    FLOW.option,
    PREDICATE.option,
    CSE.option,
])
// Dead code can keep an `if` from being converted, but `predicate` alone finds that for much less.
.ignoring_dead_values();

const FOLD: Choice<Switch> = Choice::new("fold", "whether it does the work of that pass");
const FLOW: Choice<Switch> = Choice::new("simplify-flow", "the same");
const PREDICATE: Choice<Switch> = Choice::new("predicate", "the same");
const CSE: Choice<Switch> = Choice::new("cse", "the same");

/// How many times over what a rule has built is itself folded, after value numbering has changed it.
const MOST_REFOLDS: u8 = 2;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let [folds, simplifies_flow, predicates, numbers_values] =
        [FOLD, FLOW, PREDICATE, CSE].map(|part| cx.choice(&part) == Switch::On);
    let has_merged = numbers_values && merge_equal_spec_ops(m);
    let scratch = cx.scratch();
    let mut sweep = Sweep {
        cse: numbers_values.then(|| Cse::new(m, scratch)),
        converter: predicates.then(|| IfConverter::new(cx)),
        folder: folds.then(|| Folder::new(cx)),
        changed: false,
    };
    let flow = if simplifies_flow {
        simplify_flow(m, scratch, &mut sweep)
    } else {
        visit_all(m, &mut sweep);
        Outcome { changed: false, is_settled: false }
    };
    let has_numbered = sweep.cse.as_ref().is_some_and(Cse::has_changed);
    let changed = has_merged || flow.changed || sweep.changed || has_numbered;
    let is_final = flow.is_settled && sweep.folder.as_ref().is_none_or(Folder::is_settled);
    drop(sweep);
    if flow.is_settled {
        m.mark_aliases_resolved();
    }
    cx.change.is_final = is_final;
    Ok(changed)
}

/// A step that is turned off is `None`.
struct Sweep<'s> {
    cse: Option<Cse<'s>>,
    converter: Option<IfConverter<'s>>,
    folder: Option<Folder<'s>>,
    /// Whether the folder or the converter has changed anything.
    changed: bool,
}

impl Sweep<'_> {
    #[inline(always)]
    fn simplify(&mut self, m: &mut Module, inst: Value, refolds: u8) {
        m.resolve_operands(inst);
        self.apply_known_facts(m, inst);
        let first_new_id = m.value_count();
        let folded = match &mut self.folder {
            Some(folder) => folder.fold(m, inst),
            None => None,
        };
        match folded {
            Some(replacement) => self.replace(m, inst, replacement, first_new_id, refolds),
            None => self.number(m, inst),
        }
    }

    #[inline(always)]
    fn apply_known_facts(&mut self, m: &mut Module, inst: Value) {
        if let Some(cse) = &mut self.cse {
            cse.apply_known_facts(m, inst);
        }
    }

    #[inline(always)]
    fn number(&mut self, m: &mut Module, inst: Value) {
        if let Some(cse) = &mut self.cse {
            cse.visit(m, inst);
        }
    }

    /// What the rule has built stands just before `inst`, with ids from `first_new_id`.
    #[inline(never)]
    fn replace(
        &mut self,
        m: &mut Module,
        inst: Value,
        replacement: Value,
        first_new_id: usize,
        refolds: u8,
    ) {
        let earlier = std::iter::successors(m.before(inst), |&inst| m.before(inst));
        let built: Values = earlier.take_while(|inst| inst.index() >= first_new_id).collect();
        for &new in built.iter().rev() {
            let operands = m.copy_args(new);
            m.resolve_operands(new);
            self.apply_known_facts(m, new);
            if refolds < MOST_REFOLDS && m.args(new) != operands.as_slice() {
                self.simplify(m, new, refolds + 1);
            } else {
                self.number(m, new);
            }
        }
        m.substitute(inst, m.resolve(replacement));
        self.changed = true;
    }
}

impl Visitor for Sweep<'_> {
    type Visit = Option<BlockVisit>;

    #[inline]
    fn enter_block(&mut self, m: &Module, block: Block) -> Self::Visit {
        Some(self.cse.as_mut()?.enter_block(m, block))
    }

    #[inline]
    fn leave_block(&mut self, visit: Self::Visit) {
        if let (Some(cse), Some(visit)) = (&mut self.cse, visit) {
            cse.leave_block(visit);
        }
    }

    fn adopt_block(&mut self, visit: Self::Visit) {
        if let (Some(cse), Some(visit)) = (&mut self.cse, visit) {
            cse.adopt_block(visit);
        }
    }

    #[inline(always)]
    fn instruction(&mut self, m: &mut Module, inst: Value) {
        self.simplify(m, inst, 0);
    }

    fn enter_construct(&mut self, m: &mut Module, construct: Value) -> bool {
        self.cse.as_mut().is_some_and(|cse| cse.enter_construct(m, construct))
    }

    fn leave_construct(&mut self, construct: Value) {
        if let Some(cse) = &mut self.cse {
            cse.leave_construct(construct);
        }
    }

    fn finished_if(&mut self, m: &mut Module, construct: Value) {
        let Some(converter) = &self.converter else { return };
        let Some(converted) = converter.convert(m, construct) else { return };
        self.changed = true;
        // The code of the two arms now meets, and the selects are new.
        for inst in converted {
            self.simplify(m, inst, 0);
        }
    }
}
