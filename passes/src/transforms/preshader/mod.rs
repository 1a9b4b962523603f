//! Moves the work that is the same for a whole draw into a compute shader of one invocation. The
//! shader then reads the results from a new uniform block.

mod block;
mod program;

use crate::analysis::{Uniforms, bodies};
use crate::{Context, Pass};
use block::Slot;
use planish_ir::spirv::Decoration;
use planish_ir::{Error, ErrorKind, HashSet, Module, Op, Result, Table, Target, Value};

crate::submit! {
    Pass::new("preshader", "hoists uniform work into a preshader, if one is asked for", run)
        .knowing_cascades()
}

/// Where a preshader's results go, and how many there may be.
#[derive(Clone, Copy, Debug)]
pub struct PreshaderOptions {
    binding: Option<[u32; 2]>,
    budget: u32,
}

impl Default for PreshaderOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl PreshaderOptions {
    /// How many bytes of results there may be unless another budget is set.
    pub const BUDGET: u32 = 4096;

    /// The binding after the last of set 0.
    pub fn new() -> Self {
        PreshaderOptions { binding: None, budget: Self::BUDGET }
    }

    pub fn binding(self, set: u32, binding: u32) -> Self {
        Self { binding: Some([set, binding]), ..self }
    }

    pub fn budget(self, bytes: u32) -> Self {
        Self { budget: bytes, ..self }
    }

    /// The set and the binding for `m`. It is asked before any pass has removed a resource, since
    /// the application still binds that one.
    pub(crate) fn place(&self, m: &Module) -> Result<[u32; 2]> {
        let place = |&global: &Value| {
            Some([
                m.decoration_word(global, Decoration::DescriptorSet).unwrap_or(0),
                m.decoration_word(global, Decoration::Binding)?,
            ])
        };
        let taken: Vec<[u32; 2]> = m.globals().iter().filter_map(place).collect();
        let after_last = taken
            .iter()
            .filter(|place| place[0] == 0)
            .map(|place| place[1].saturating_add(1))
            .max();
        let [set, binding] = self.binding.unwrap_or([0, after_last.unwrap_or(0)]);
        if taken.contains(&[set, binding]) {
            let error = Error::new(
                ErrorKind::Target,
                format!("the shader already has a resource at {set}:{binding}"),
            );
            return Err(
                error.with_help("give the preshader another place with --preshader-binding")
            );
        }
        Ok([set, binding])
    }
}

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let (settings, target) = (cx.settings(), &cx.settings().target);
    let Some((options, place)) =
        settings.preshader.zip(cx.preshader_place).filter(|_| m.preshader.is_none())
    else {
        return Ok(false);
    };
    let uniforms = Uniforms::of(m, target);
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
fn roots(m: &Module, order: &[Value], uniforms: &Uniforms, target: &Target) -> Vec<Value> {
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

/// Whether an op reads or rearranges, and so is no work that hoisting saves.
pub(crate) fn only_moves(op: Op) -> bool {
    use Op::*;
    matches!(op, Load | Access | Copy | CopyLogical | Extract | Shuffle | Bitcast | Construct)
}
