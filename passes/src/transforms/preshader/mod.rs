//! Moves the work that is the same for a whole draw into a compute shader of one invocation. The
//! shader then reads the results from a new uniform block.

mod block;
mod program;

use crate::analysis::{Uniformity, bodies};
use crate::manager::{Context, Pass};
use crate::utils::ops::only_moves;
use block::Slot;
use planish_ir::spirv::Decoration;
use planish_ir::{Error, ErrorKind, HashSet, Module, Result, Table, Target, Value};

pub static PRESHADER: Pass =
    Pass::new("preshader", "hoists uniform work into a preshader, if one is asked for", run)
        .knowing_cascades()
        .with_setup(choose_binding);

/// The set and the binding for the results, if a preshader is asked for.
#[derive(Default)]
struct ResultsBinding(Option<[u32; 2]>);

/// The binding is chosen before any pass has removed a resource, since the application still binds
/// that one.
fn choose_binding(m: &Module, cx: &mut Context) -> Result<()> {
    let Some(options) = cx.settings().preshader else { return Ok(()) };
    let place = |&global: &Value| {
        Some([
            m.decoration_word(global, Decoration::DescriptorSet).unwrap_or(0),
            m.decoration_word(global, Decoration::Binding)?,
        ])
    };
    let taken: Vec<[u32; 2]> = m.globals().iter().filter_map(place).collect();
    let in_set_zero = taken.iter().filter(|&&[set, _]| set == 0);
    let after_last = in_set_zero.map(|&[_, binding]| binding.saturating_add(1)).max();
    let [set, binding] = options.binding.unwrap_or([0, after_last.unwrap_or(0)]);
    if taken.contains(&[set, binding]) {
        let message = format!("the shader already has a resource at {set}:{binding}");
        let error = Error::new(ErrorKind::Target, message);
        return Err(error.with_help("give the preshader another place with --preshader-binding"));
    }
    *cx.state() = ResultsBinding(Some([set, binding]));
    Ok(())
}

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let (settings, target) = (cx.settings(), &cx.settings().target);
    let Some((options, place)) =
        settings.preshader.zip(cx.state::<ResultsBinding>().0).filter(|_| m.preshader.is_none())
    else {
        return Ok(false);
    };
    let uniforms = cx.uniformity(m);
    let mut order = Vec::new();
    bodies(m).into_iter().for_each(|body| m.walk(body, &mut |inst| order.push(inst)));
    let (slots, left_out) = block::lay_out(m, roots(m, &order, &uniforms, target), options.budget);
    if left_out > 0 {
        cx.warn(format!(
            "{left_out} uniform values stay in the shader: the preshader has only {} bytes",
            options.budget
        ));
    }
    m.preshader = Some(Box::new(program::build(m, &order, &slots, place)?));
    if !slots.is_empty() {
        let variable = block::declare(m, &slots, place, false);
        (0..)
            .zip(&slots)
            .for_each(|(index, slot): (u32, &Slot)| block::read(m, variable, index, slot.value));
    }
    Ok(true)
}

/// The largest uniform values that other code uses, those that save most first.
fn roots(m: &Module, order: &[Value], uniforms: &Uniformity, target: &Target) -> Vec<Value> {
    let is_uniform = |value: Value| !m.is_module_level(value) && uniforms.contains(m, value);
    // The cost of the arithmetic under each value, as a tree. Reading and moving are not counted.
    let mut work: Table<Value, u32> = m.table();
    let mut wanted = Vec::new();
    for &inst in order {
        if is_uniform(inst) {
            let own = if only_moves(m.op(inst)) { 0 } else { target.cost(m.op(inst)).max(1) };
            work[inst] = m.args(inst).iter().fold(own, |sum, &arg| sum.saturating_add(work[arg]));
        } else {
            wanted.extend(m.args(inst).iter().filter(|&&arg| is_uniform(arg)));
        }
    }
    let (mut roots, mut seen) = (Vec::new(), HashSet::default());
    while let Some(value) = wanted.pop() {
        // A boolean is kept as an integer, and testing that costs as much as one op saves.
        let is_bool =
            m.shape(m.ty(value)).is_some_and(|shape| shape.scalar == planish_ir::Scalar::BOOL);
        let saves =
            work[value] > 0 && !(is_bool && m.args(value).iter().all(|&arg| work[arg] == 0));
        match block::can_hold(m, m.ty(value)) {
            _ if !saves || !seen.insert(value) => {}
            true => roots.push(value),
            false => wanted.extend(m.args(value).iter().filter(|&&arg| is_uniform(arg))),
        }
    }
    roots.reverse();
    roots.sort_by_key(|&root| std::cmp::Reverse(work[root]));
    roots
}
