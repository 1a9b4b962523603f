//! Makes a failing case smaller, one edit at a time.
//!
//! An edit need not keep the program's meaning: the checks run again on each. It is kept only if the
//! case still fails [in the same way](Failure::is_like), since a smaller case with another fault, or
//! an undefined one, says nothing about the first.

use super::case::{Case, stages_of};
use crate::failure::Failure;
use crate::instructions;
use planish::Shader;
use planish::ir::{Op, Props, Type, Value};

/// The passes that are tried as edits, for what they clear away.
const TIDYING: [&str; 6] =
    ["dce", "simplify-flow", "inline,dce", "fold,dce", "sroa,promote,dce", "unroll,O"];

#[derive(Clone, Copy)]
enum Edit {
    DropStage(usize),
    /// Runs a `repeat` once.
    OpenStage(usize),
    /// Takes the output of the first stage as the program.
    ApplyFirstStage,
    /// Leaves every specialization constant open.
    FixNothing,
    Tidy(&'static str),
    /// Drops the functions and the variables that the entry point does not reach, and nothing else.
    Prune,
    /// Zeros stand for what it gave.
    Remove(Value),
    /// One of its operands stands for it.
    Bypass(Value, usize),
    Decide(Value, bool),
}

/// The smallest case that is found to fail as `case` does, and its failure.
pub fn shrink(mut case: Case, mut failure: Failure) -> (Case, Failure) {
    loop {
        let first_weight = weight(&case);
        // A pass may renumber the instructions, so their edits are listed after the others have run.
        for list_edits in [whole_edits, instruction_edits] {
            for edit in list_edits(&case) {
                if let Some(smaller) = edited(&case, edit)
                    && let Err(found) = smaller.check_up_to(failure.check)
                    && found.is_like(&failure)
                {
                    case = smaller;
                    failure = found;
                }
            }
        }
        if weight(&case) == first_weight {
            return (case, failure);
        }
    }
}

/// The case after an edit, if that leaves it smaller and its IR valid.
fn edited(case: &Case, edit: Edit) -> Option<Case> {
    if let Edit::Remove(inst) | Edit::Bypass(inst, _) | Edit::Decide(inst, _) = edit
        && !case.module.is_placed(inst)
    {
        return None;
    }
    let mut smaller = case.clone();
    apply(&mut smaller, edit)?;
    let is_valid = planish::ir::verify(&smaller.module).is_ok();
    (is_valid && weight(&smaller) < weight(case)).then_some(smaller)
}

/// Every edit that is kept lessens this, so shrinking ends.
fn weight(case: &Case) -> [usize; 3] {
    let m = &case.module;
    let operands = instructions(m)
        .into_iter()
        .flat_map(|inst| m.args(inst))
        .filter(|&&arg| !m.is_constant(arg));
    [
        case.stages.concat().len() + case.fixed.len(),
        case.size() + m.globals().len(),
        operands.count(),
    ]
}

/// The edits of the pipeline, and those that run passes.
fn whole_edits(case: &Case) -> Vec<Edit> {
    let mut edits = vec![Edit::FixNothing];
    for index in (0..case.stages.len()).rev() {
        edits.extend([Edit::DropStage(index), Edit::OpenStage(index)]);
    }
    edits.extend(case.stages.iter().map(|_| Edit::ApplyFirstStage));
    edits.extend(TIDYING.into_iter().rev().map(Edit::Tidy));
    edits.push(Edit::Prune);
    edits
}

fn instruction_edits(case: &Case) -> Vec<Edit> {
    let m = &case.module;
    let mut edits = Vec::new();
    for inst in instructions(m).into_iter().rev() {
        edits.push(Edit::Remove(inst));
        if m.op(inst) == Op::If {
            edits.extend([Edit::Decide(inst, false), Edit::Decide(inst, true)]);
        }
        for (index, &arg) in m.args(inst).iter().enumerate().take(3) {
            if m.ty(arg) == m.ty(inst) && m.ty(arg) != Type::VOID {
                edits.push(Edit::Bypass(inst, index));
            }
        }
    }
    // Effects and constructs go first, since much dies with each.
    edits.sort_by_key(|edit| !matches!(edit, Edit::Remove(inst) if m.ty(*inst) == Type::VOID));
    edits
}

fn run(case: &mut Case, passes: &str) -> Option<()> {
    let mut shader = Shader::new(case.module.clone());
    case.optimizer(passes).ok()?.run(&mut shader, &mut |_| {}).ok()?;
    case.module = shader.module;
    Some(())
}

fn apply(case: &mut Case, edit: Edit) -> Option<()> {
    let m = &mut case.module;
    match edit {
        Edit::DropStage(index) => {
            case.stages.get(index)?;
            case.stages.remove(index);
        }
        Edit::OpenStage(index) => {
            let inner = stages_of(case.stages.get(index)?.split_once('(')?.1.strip_suffix(')')?);
            case.stages.splice(index..=index, inner);
        }
        Edit::ApplyFirstStage => {
            let first = (case.stages.len() > 1).then(|| case.stages.remove(0))?;
            run(case, &first)?;
        }
        Edit::FixNothing => case.fixed.clear(),
        Edit::Tidy(passes) => run(case, passes)?,
        Edit::Prune => {
            let reached = m.reachable_from(m.entry_points[0].function);
            let is_unused = |&it: &Value| m.op(it) == Op::Global && !reached.used.contains(&it);
            let unused: Vec<Value> = m.globals().iter().copied().filter(is_unused).collect();
            m.retain_globals(|global| !unused.contains(&global));
            m.retain_functions(|function| reached.functions.contains(&function));
        }
        Edit::Remove(inst) => {
            let given =
                if m.op(inst).is(Props::CONSTRUCT) { m.results(inst).to_vec() } else { vec![inst] };
            for value in given {
                if m.is_plain(m.ty(value)) {
                    let zero = m.null(m.ty(value));
                    m.replace(value, zero);
                }
            }
            m.remove(inst);
        }
        Edit::Bypass(inst, index) => m.replace(inst, m.arg(inst, index)),
        Edit::Decide(inst, truth) => {
            let condition = m.bool(truth);
            m.set_condition(inst, condition);
        }
    }
    case.module.resolve_aliases();
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::failure::Check;
    use planish::Target;

    /// `flatten` refuses this for its loop. Without the loop it would refuse the guarded store.
    const TWO_FAULTS: &str = r#"
        entry GLCompute %main "main"
        mode %main LocalSize 1, 1, 1
        $Words = struct @Block { array<u32, 4u, stride 4> @Offset(0) }
        %words: ptr<StorageBuffer, $Words> = global @DescriptorSet(0) @Binding(0)
        fn %main() {
          %first = access %words, 0u, 0u
          %second = access %words, 0u, 1u
          %n = load %first
          %sum: u32 = loop<out> (%i: u32 = 0u, %s: u32 = 0u) {
            %done = uge %i, %n
            if %done { exit<out> %s } else { exit }
            continue
          } continuing {
            %i2 = iadd %i, 1u
            %square = imul %i, %i
            %s2 = iadd %s, %square
            next %i2, %s2
          }
          store %first, %sum
          %m = load %second
          %is_small = ult %m, 9u
          if %is_small {
            store %second, 1u
            exit
          } else { exit }
          return
        }"#;

    #[test]
    fn a_case_with_two_faults_keeps_the_one_that_it_failed_for() {
        let case = Case {
            seed: 0,
            stages: vec!["flatten".into()],
            module: planish::ir::text::parse(TWO_FAULTS).unwrap(),
            input: vec![3, 1, 0, 0],
            constants: Default::default(),
            fixed: Vec::new(),
            target: Target::flat(),
            settings: Default::default(),
        };
        let failure_of = |case: &Case| case.check_up_to(Check::Compiles).unwrap_err();
        let has = |case: &Case, op| case.module.count_instructions(|it| it == op) > 0;
        let first = failure_of(&case);
        let the_loop =
            instructions(&case.module).into_iter().find(|&it| case.module.op(it) == Op::Loop);
        let without_loop = edited(&case, Edit::Remove(the_loop.unwrap())).unwrap();
        assert!(!failure_of(&without_loop).is_like(&first), "{first}");

        let (small, last) = shrink(case.clone(), first.clone());
        let test = small.file_test();
        assert!(last.is_like(&first) && failure_of(&small).is_like(&first), "{last}\n{test}");
        assert!(has(&small, Op::Loop) && !has(&small, Op::IMul) && !has(&small, Op::ULt), "{test}");
    }
}
