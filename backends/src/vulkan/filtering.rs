//! Finds which samplers filter which textures.
//!
//! A linear sampler may filter only a format that has the feature for it, and no integer format
//! has. A fetch, a gather or a query of the size does not filter, whatever sampler it is given.

use super::needs::instructions;
use planish_ir::views::Call;
use planish_ir::{HashMap, HashSet, ImageAction, Module, Op, Value};
use planish_runtime::{Binding, Filter, Job, Program, Sampler, Slot};

/// The slots of each texture and sampler that meet in an op that filters.
pub struct Filtering(HashSet<Pair>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    texture: Slot,
    sampler: Slot,
}

impl Filtering {
    pub fn of(program: &Program) -> Filtering {
        let m = program.module();
        let insts = instructions(program);
        let mut calls: HashMap<Value, Vec<Call>> = HashMap::default();
        for call in insts.iter().filter_map(|&inst| m.as_call(inst)) {
            calls.entry(call.callee.value()).or_default().push(call);
        }
        let mut pairs = HashSet::default();
        for handle in insts.iter().filter_map(|&inst| filtered_handle(m, inst)) {
            let (texture, sampler) = match (m.op(handle), m.args(handle)) {
                (Op::Combine, &[texture, sampler]) => (texture, sampler),
                _ => (handle, handle),
            };
            let textures = sources(m, &calls, texture);
            let samplers = sources(m, &calls, sampler);
            let resources = program.interface().used_resources();
            for texture in resources.clone().filter(|one| textures.contains(&one.variable())) {
                for sampler in resources.clone().filter(|one| samplers.contains(&one.variable())) {
                    if texture.image().is_some() && sampler.has_sampler() {
                        pairs.insert(Pair { texture: texture.slot, sampler: sampler.slot });
                    }
                }
            }
        }
        Filtering(pairs)
    }

    /// Whether a linear sampler of the job may filter the texture at `binding`.
    pub fn is_linear(&self, job: &Job, binding: Binding) -> bool {
        job.samplers.iter().any(|(at, sampler)| {
            let is_another_element = at.slot == binding.slot && at.element != binding.element;
            sampler.filter != Filter::Nearest
                && !is_another_element
                && self.0.contains(&Pair { texture: binding.slot, sampler: at.slot })
        })
    }

    /// The job's sampler at `binding`. One that filters nothing is nearest, which suits any format.
    pub fn sampler(&self, job: &Job, binding: Binding) -> Sampler {
        let mut sampler = job.samplers[&binding];
        if self.0.iter().all(|pair| pair.sampler != binding.slot) {
            sampler.filter = Filter::Nearest;
        }
        sampler
    }
}

/// The sampled image of an op whose result depends on the filter.
fn filtered_handle(m: &Module, inst: Value) -> Option<Value> {
    if let (Op::ImageLod, &[handle, ..]) = (m.op(inst), m.args(inst)) {
        return Some(handle);
    }
    let op = m.as_image_op(inst)?;
    matches!(op.kind.action, ImageAction::SampleImplicitLod | ImageAction::SampleExplicitLod)
        .then_some(op.image)
}

/// The values that a handle may be made from. `calls` has the calls of each function.
fn sources(m: &Module, calls: &HashMap<Value, Vec<Call>>, handle: Value) -> HashSet<Value> {
    let mut found = HashSet::default();
    let mut pending = vec![handle];
    while let Some(value) = pending.pop() {
        if !found.insert(value) {
            continue;
        }
        match (m.op(value), m.args(value)) {
            (Op::Combine, texture_and_sampler) => pending.extend(texture_and_sampler),
            (Op::Load | Op::Access | Op::Copy | Op::ImageOf, &[source, ..]) => pending.push(source),
            (Op::Param, _) => {
                let block = m.param_block(value);
                for call in calls.get(&m.owner(block)).into_iter().flatten() {
                    let mut passed = m.params(block).iter().zip(call.arguments);
                    if let Some((_, &argument)) = passed.find(|&(&param, _)| param == value) {
                        pending.push(argument);
                    }
                }
            }
            _ => {}
        }
    }
    found
}
