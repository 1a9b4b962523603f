//! Inlines every call where that turns out to make the module smaller.
//!
//! `inline<shared=small>` judges each function by its size. It cannot see what would fold, or be shared,
//! once the copies stand side by side. This pass tries it on a clone. It runs a pipeline, and so is here.

use crate::manager::{Context, Pass, Pipeline, Settings};
use crate::utils::instructions;
use planish_ir::{Function, HashMap, HashSet, Module, Op, Props, Result, Type};

pub static INLINE_IF_SMALLER: Pass = Pass::new(
    "inline-if-smaller",
    "inlines all calls and simplifies, if the module is then no larger",
    run,
)
.knowing_cascades()
.single_step();

const TRIAL: &str = "inline,repeat(sroa,promote,simplify<rounding=target>,\
                     hoist<from=branches>,copy-propagate-arrays,dce,predicate,unroll<grow=never>)";

/// No trial is made if inlining alone multiplies the instructions by more than this.
const MOST_GROWTH: usize = 3;

/// The words of `OpFunction`, `OpLabel`, `OpFunctionEnd` and a function type.
const FUNCTION_WORDS: usize = 11;

/// The words of a block's label, and of its share of a merge and a branch.
const BLOCK_WORDS: usize = 5;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let calls = m.count_instructions(|op| op == Op::Call);
    let size = m.count_instructions(|_| true);
    if calls == 0 || size_when_inlined(m, cx) > MOST_GROWTH * size {
        return Ok(false);
    }
    let settings = Settings { bisect_limit: None, ..cx.settings().clone() };
    let mut trial = m.clone();
    TRIAL.parse::<Pipeline>()?.run(&mut trial, &settings)?;
    let has_inlined = trial.count_instructions(|op| op == Op::Call) < calls;
    if !has_inlined || words(&trial) > words(m) {
        return Ok(false);
    }
    *m = trial;
    Ok(true)
}

fn size_when_inlined(m: &Module, cx: &mut Context) -> usize {
    let mut sizes = HashMap::<Function, usize>::default();
    for &function in &cx.call_graph(m).bottom_up {
        let mut size: usize = 0;
        m.walk(m.body(function), &mut |inst| {
            let callee = m.as_call(inst).and_then(|call| sizes.get(&call.callee));
            size = size.saturating_add(*callee.unwrap_or(&1));
        });
        sizes.insert(function, size);
    }
    let exported = m.exported_functions();
    exported
        .iter()
        .filter_map(|function| sizes.get(function))
        .copied()
        .fold(0, usize::saturating_add)
}

/// About how many words of SPIR-V the code and its constants take.
fn words(m: &Module) -> usize {
    let mut words = 0;
    for &function in m.functions() {
        words += FUNCTION_WORDS + 4 * m.params(m.body(function)).len();
    }
    let mut constants = HashSet::default();
    for inst in instructions(m) {
        let op = m.op(inst);
        let operands = m.args(inst);
        words += if op.is(Props::CONSTRUCT) {
            BLOCK_WORDS * m.blocks(inst).len() + 3 * m.results(inst).len()
        } else if op.is(Props::JUMP) {
            // Each operand is a pair in a phi.
            2 + 2 * operands.len()
        } else {
            let result = if m.ty(inst) == Type::VOID && op != Op::Call { 0 } else { 2 };
            let set = if matches!(op.spelling(), planish_ir::Spelling::Glsl(_)) { 2 } else { 0 };
            1 + result + set + operands.len()
        };
        for &operand in operands {
            if m.is_constant(operand) && constants.insert(operand) {
                words += 3 + m.args(operand).len().max(1);
            }
        }
    }
    words
}
