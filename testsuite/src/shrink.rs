//! Makes a failing case smaller, one edit at a time.
//!
//! An edit need not keep the program's meaning: the test runs again on each, and one under which it
//! passes is undone.

use crate::property::{Case, stages_of};
use planish::Shader;
use planish::ir::{Module, Op, Props, Type, Value};
use proptest::strategy::ValueTree;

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
    Tidy(&'static str),
    /// Zeros stand for what it gave.
    Remove(Value),
    /// One of its operands stands for it.
    Bypass(Value, usize),
    Decide(Value, bool),
}

pub struct Shrinker {
    /// The smallest case that is known to fail.
    best: Case,
    current: Case,
    /// The edits of this round that are still to try, last first.
    edits: Vec<Edit>,
    /// Whether this round has found anything, so that another is worth while.
    has_progressed: bool,
}

impl Shrinker {
    pub fn new(case: Case) -> Self {
        Shrinker { best: case.clone(), current: case, edits: Vec::new(), has_progressed: true }
    }

    fn propose(&mut self) -> bool {
        loop {
            if self.edits.is_empty() && std::mem::take(&mut self.has_progressed) {
                self.edits = edits(&self.best);
            }
            let Some(edit) = self.edits.pop() else {
                self.current = self.best.clone();
                return false;
            };
            self.current = self.best.clone();
            self.current.is_whole = false;
            let is_valid = apply(&mut self.current, edit).is_some()
                && planish::ir::verify(&self.current.module).is_ok();
            if is_valid && weight(&self.current) < weight(&self.best) {
                return true;
            }
        }
    }
}

impl ValueTree for Shrinker {
    type Value = Case;

    fn current(&self) -> Case {
        self.current.clone()
    }

    fn simplify(&mut self) -> bool {
        (self.best, self.has_progressed) = (self.current.clone(), true);
        self.propose()
    }

    fn complicate(&mut self) -> bool {
        self.propose()
    }
}

fn instructions(m: &Module) -> Vec<Value> {
    let mut all = Vec::new();
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| all.push(inst));
    }
    all
}

/// Every edit that is kept lessens this, so shrinking ends.
fn weight(case: &Case) -> [usize; 3] {
    let m = &case.module;
    let operands = instructions(m)
        .into_iter()
        .flat_map(|inst| m.args(inst))
        .filter(|&&arg| !m.is_constant(arg));
    [case.stages.concat().len(), case.size() + m.globals().len(), operands.count()]
}

fn edits(case: &Case) -> Vec<Edit> {
    let m = &case.module;
    let mut edits = Vec::new();
    for inst in instructions(m) {
        edits.extend((0..m.args(inst).len().min(3)).map(|index| Edit::Bypass(inst, index)));
        edits.extend([Edit::Decide(inst, true), Edit::Decide(inst, false), Edit::Remove(inst)]);
    }
    // Effects and constructs go first, since much dies with each.
    edits.sort_by_key(|edit| matches!(edit, Edit::Remove(inst) if m.ty(*inst) == Type::VOID));
    edits.extend(TIDYING.map(Edit::Tidy));
    edits.extend(case.stages.iter().map(|_| Edit::ApplyFirstStage));
    edits.extend(
        (0..case.stages.len()).flat_map(|index| [Edit::OpenStage(index), Edit::DropStage(index)]),
    );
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
            drop(case.stages.get(index).is_some().then(|| case.stages.remove(index))?)
        }
        Edit::OpenStage(index) => {
            let inner = stages_of(case.stages.get(index)?.split_once('(')?.1.strip_suffix(')')?);
            case.stages.splice(index..=index, inner);
        }
        Edit::ApplyFirstStage => {
            let first = (case.stages.len() > 1).then(|| case.stages.remove(0))?;
            run(case, &first)?;
        }
        Edit::Tidy(passes) => run(case, passes)?,
        Edit::Remove(inst) => {
            let given =
                if m.op(inst).is(Props::CONSTRUCT) { m.results(inst).to_vec() } else { vec![inst] };
            for value in
                given.into_iter().filter(|&value| m.is_data(m.ty(value))).collect::<Vec<_>>()
            {
                let zero = m.null(m.ty(value));
                m.replace(value, zero);
            }
            m.remove(inst);
        }
        Edit::Bypass(inst, index) => {
            let operand = m
                .args(inst)
                .get(index)
                .copied()
                .filter(|&arg| m.ty(arg) == m.ty(inst) && m.ty(arg) != Type::VOID)?;
            m.replace(inst, operand);
        }
        Edit::Decide(inst, truth) => {
            (m.op(inst) == Op::If).then_some(())?;
            m.args_mut(inst)[0] = m.bool(truth);
        }
    }
    case.module.resolve_aliases();
    Some(())
}
