//! Hoists the work that is the same for a whole draw into a preshader, as NIR's `nir_opt_preamble`
//! does into a preamble. The preshader is a compute shader of one invocation, and the shader reads
//! its results from a new uniform buffer.
//!
//! 1. The [uniformity analysis](Uniformity) says which values depend only on uniforms, and can be
//!    computed ahead without a fault.
//! 2. The roots are the uniform values that other code uses. Those that save the most work come first,
//!    and get a member of the buffer while there is room (`results`).
//! 3. The roots and all that they depend on are copied to a module of their own (`program`).
//! 4. In the shader each root becomes a load. What only the roots used is left for `dce`.

mod program;
mod results;

use crate::analysis::Uniformity;
use crate::manager::{Context, Pass};
use crate::utils::all_instructions;
use crate::utils::ops::only_moves;
use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use planish_ir::{Error, ErrorKind, HashSet, Module, Result, Scalar, ScratchTable, Target, Value};
use results::{DescriptorSlot, ResultsBuffer, can_be_member};
use std::cmp::Reverse;

pub static PRESHADER: Pass =
    Pass::new("preshader", "hoists uniform work into a preshader, if one is asked for", run)
        .knowing_cascades()
        .with_setup(choose_slot);

/// Where the results are bound, if a preshader is asked for.
#[derive(Default)]
struct ResultsSlot(Option<DescriptorSlot>);

/// The slot is chosen before any pass has removed a resource, since the application still binds
/// that one.
fn choose_slot(m: &Module, cx: &mut Context) -> Result<()> {
    let Some(options) = cx.settings().preshader else { return Ok(()) };
    let mut taken = Vec::new();
    for &global in m.globals() {
        if let Some((set, binding)) = m.descriptor_slot(global) {
            taken.push(DescriptorSlot { set, binding });
        }
    }
    let slot = match options.binding {
        Some([set, binding]) => DescriptorSlot { set, binding },
        None => {
            let last = taken.iter().filter(|slot| slot.set == 0).map(|slot| slot.binding).max();
            DescriptorSlot { set: 0, binding: last.map_or(0, |last| last.saturating_add(1)) }
        }
    };
    if taken.contains(&slot) {
        let message = format!("the shader already has a resource at {}:{}", slot.set, slot.binding);
        let error = Error::new(ErrorKind::Target, message);
        return Err(error.with_help("give the preshader another place with --preshader-binding"));
    }
    *cx.state() = ResultsSlot(Some(slot));
    Ok(())
}

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let Some(options) = cx.settings().preshader else { return Ok(false) };
    let Some(slot) = cx.state::<ResultsSlot>().0 else { return Ok(false) };
    if m.preshader.is_some() {
        return Ok(false);
    }
    let scratch = cx.scratch();
    let uniformity = cx.uniformity(m);
    let instructions = all_instructions(m, scratch);
    let roots = find_roots(m, &instructions, &uniformity, &cx.settings().target, scratch);

    let results = ResultsBuffer::lay_out(m, &roots, options.budget, slot);
    let left_out = roots.len() - results.members.len();
    if left_out > 0 {
        cx.warn(format!(
            "{left_out} uniform values stay in the shader: the preshader has only {} bytes",
            options.budget
        ));
    }
    m.preshader = Some(Box::new(program::build(m, &instructions, &results, scratch)?));
    results.read_in_shader(m);
    Ok(true)
}

/// The largest uniform values that other code uses and that are worth a load, those that save the
/// most first. `instructions` are all of the module's, in program order.
fn find_roots<'b>(
    m: &Module,
    instructions: &[Value],
    uniformity: &Uniformity,
    target: &Target,
    scratch: &'b Bump,
) -> BumpVec<'b, Value> {
    let is_uniform = |value: Value| !m.is_module_level(value) && uniformity.contains(m, value);
    let uniform_operands = |inst| m.args(inst).iter().copied().filter(|&it| is_uniform(it));

    // The cost of the arithmetic under each uniform value, counted as if it were a tree.
    let mut savings: ScratchTable<Value, u32> = m.table_in(scratch);
    let mut worklist = BumpVec::new_in(scratch);
    for &inst in instructions {
        if !is_uniform(inst) {
            worklist.extend(uniform_operands(inst));
            continue;
        }
        let op = m.op(inst);
        let mut saving = if only_moves(op) { 0 } else { target.cost(op).max(1) };
        for &operand in m.args(inst) {
            saving = saving.saturating_add(savings[operand]);
        }
        savings[inst] = saving;
    }

    let mut roots = BumpVec::new_in(scratch);
    let mut seen = HashSet::default();
    while let Some(value) = worklist.pop() {
        if !is_worth_a_load(m, value, &savings) || !seen.insert(value) {
            continue;
        }
        if can_be_member(m, value) {
            roots.push(value);
        } else {
            worklist.extend(uniform_operands(value));
        }
    }
    // Roots that save as much stay in the order of their last uses.
    roots.reverse();
    roots.sort_by_key(|&root| Reverse(savings[root]));
    roots
}

fn is_worth_a_load(m: &Module, value: Value, savings: &ScratchTable<Value, u32>) -> bool {
    // A boolean is kept as an integer, and testing that costs as much as one op saves.
    let is_boolean = m.shape(m.ty(value)).is_some_and(|shape| shape.scalar == Scalar::BOOL);
    let is_one_op = m.args(value).iter().all(|&operand| savings[operand] == 0);
    savings[value] > 0 && !(is_boolean && is_one_op)
}
