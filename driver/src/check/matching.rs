//! Matches up the interfaces of two shaders, where a pass or another language has moved resources.

use planish_frontends::Shader;
use planish_ir::spirv::{BuiltIn, Decoration};
use planish_ir::{HashMap, HashSet, Module, Subject, Value};
use planish_runtime::{
    Binding, Job, Lane, Place, Program, Ramp, Resource, ResourceKind, Slot, SpecId,
};
use std::mem::discriminant;

/// How the inputs that are made for one shader also serve the other.
#[derive(Default)]
pub struct Matching {
    /// The specialization constants that the second shader has as WGSL overrides. Those are fixed as it
    /// is read, so the first keeps their defaults too.
    pub held_constants: Vec<SpecId>,
    /// The uniform buffer that stands for the first shader's push constants.
    push_constants: Option<Binding>,
    /// The samplers of the second shader, if they are not at the bindings of the first's. Every sampler
    /// of a trial then has the same state.
    samplers: Option<Vec<Binding>>,
    /// The bases that the second shader alone subtracts from its indices, as compiled HLSL does.
    zeroed: Vec<Lane>,
}

/// The slot that each resource of `after` had in `before`, for those that a pipeline has moved. The
/// two are one module before and after passes, in which a variable keeps its id.
pub fn former_slots(before: &Module, after: &Module) -> HashMap<(u32, u32), (u32, u32)> {
    let declared: HashSet<Value> = before.globals().iter().copied().collect();
    let mut moves = Vec::new();
    for &global in after.globals().iter().filter(|&global| declared.contains(global)) {
        moves.extend(after.descriptor_slot(global).zip(before.descriptor_slot(global)));
    }
    let mut former: HashMap<_, _> = moves.iter().copied().collect();
    // Two resources that were apart and now share a slot are no right remap.
    for (slot, old) in moves {
        if former.get(&slot) != Some(&old) {
            former.remove(&slot);
        }
    }
    former.retain(|slot, old| slot != old);
    former
}

/// Moves resources back to their [former slots](former_slots).
pub fn restore_slots(shader: &mut Shader, former: &HashMap<(u32, u32), (u32, u32)>) {
    if former.is_empty() {
        return;
    }
    shader.words = None;
    let m = &mut shader.module;
    for global in m.globals().to_vec() {
        if let Some(&(set, binding)) = m.descriptor_slot(global).and_then(|slot| former.get(&slot))
        {
            m.set_decoration_word(global, Decoration::DescriptorSet, set);
            m.set_decoration_word(global, Decoration::Binding, binding);
        }
    }
}

impl Matching {
    /// Matches two shaders of one entry point each, and gives `after` the bindings of `before`.
    pub fn of(before: &Shader, after: &mut Shader) -> Matching {
        let held_constants = after.fixed_overrides.iter().copied().map(SpecId).collect();
        let mut matching = Matching { held_constants, ..Matching::default() };
        let reflect = |m: &Module| Program::new(m, &m.entry_points[0], &Default::default());
        // A trial meets the same error, and reports it.
        let (Ok(first), Ok(second)) = (reflect(&before.module), reflect(&after.module)) else {
            return matching;
        };
        let ours: Vec<&Resource> = used(&first);
        let mut theirs: Vec<Resource> = used(&second).into_iter().cloned().collect();
        let moves = moves(&ours, &theirs, &after.module);
        if !moves.is_empty() {
            after.words = None;
            for (index, slot) in moves {
                let slot =
                    if slot == Slot::PushConstants { free_slot(&ours, &theirs) } else { slot };
                if ours.iter().all(|resource| resource.slot != slot) {
                    matching.push_constants = Some(Binding { slot, element: 0 });
                }
                rebind(&mut after.module, &mut theirs[index], slot);
            }
        }
        let has_twin = |other: &Resource| {
            ours.iter().any(|own| {
                own.slot == other.slot && discriminant(&own.kind) == discriminant(&other.kind)
            })
        };
        let samplers = || theirs.iter().filter(|resource| resource.has_sampler());
        let mut handles = theirs.iter().filter(|resource| resource.layout().is_none());
        if !handles.all(has_twin) {
            matching.samplers = Some(samplers().flat_map(Resource::bindings).collect());
        }
        for base in [BuiltIn::BaseVertex, BuiltIn::BaseInstance] {
            let lane = Lane { place: Place::BuiltIn(base), component: 0 };
            if first.interface().inputs.iter().all(|port| port.lane != lane) {
                matching.zeroed.push(lane);
            }
        }
        matching
    }

    /// Adds to the first shader's job what the second takes in its place.
    pub fn share_inputs(&self, job: &mut Job) {
        if let Some(buffer) = self.push_constants
            && let Some(bytes) = job.buffers.get(&Binding { slot: Slot::PushConstants, element: 0 })
        {
            job.buffers.insert(buffer, bytes.clone());
        }
        if let Some(samplers) = &self.samplers
            && let Some(&state) = job.samplers.values().next()
        {
            for sampler in job.samplers.values_mut() {
                *sampler = state;
            }
            job.samplers.extend(samplers.iter().map(|&binding| (binding, state)));
        }
        job.inputs.extend(self.zeroed.iter().map(|&lane| (lane, Ramp::default())));
    }
}

/// The resources that a job gives a program, in the order of their slots.
fn used(program: &Program) -> Vec<&Resource> {
    let mut resources = program.given_resources();
    resources.retain(|resource| resource.is_used && !matches!(resource.slot, Slot::Addressed(_)));
    resources.sort_by_key(|resource| resource.slot);
    resources
}

type PairingRule<'r> = &'r dyn Fn(&Resource, &Resource) -> bool;

/// Whether one resource can stand for another.
fn is_alike(a: &Resource, b: &Resource) -> bool {
    use ResourceKind::*;
    a.count == b.count
        && matches!(
            (&a.kind, &b.kind),
            (Uniforms(_), Uniforms(_))
                | (Storage(_), Storage(_))
                | (StorageImage(_), StorageImage(_))
                | (Texture(_) | TextureWithSampler(_), Texture(_) | TextureWithSampler(_))
        )
}

/// The slot that GLSL output has in the name of a resource.
fn slot_in_name(m: &Module, resource: &Resource) -> Option<Slot> {
    let block = m.pointee_of(resource.variable());
    let name = m.name(resource.variable()).or(m.name(Subject::Member(block, 0)))?;
    let (set, binding) = planish_backends::source::binding_in_glsl_name(&name)?;
    Some(Slot::Descriptor { set, binding })
}

/// The slot of `ours` that each of `theirs`, which are of `m`, is to move to, by its index. Nothing moves
/// while each has its like at its own slot, unless all have namesakes. Otherwise they are paired by name, then by slot, and
/// the rest in their order.
fn moves(ours: &[&Resource], theirs: &[Resource], m: &Module) -> Vec<(usize, Slot)> {
    let mut unpaired: Vec<usize> = (0..theirs.len())
        .filter(|&index| !matches!(theirs[index].kind, ResourceKind::Sampler))
        .collect();
    let is_in_place = |other: &Resource| {
        slot_in_name(m, other).is_none_or(|named| named == other.slot)
            && ours.iter().any(|own| own.slot == other.slot && is_alike(own, other))
    };
    let has_namesake = |other: &Resource| {
        let is_named = |resource: &Resource| resource.name == other.name;
        theirs.iter().filter(|resource| is_named(resource)).count() == 1
            && ours.iter().filter(|own| is_named(own) && is_alike(own, other)).count() == 1
    };
    let all = |test: &dyn Fn(&Resource) -> bool| unpaired.iter().all(|&index| test(&theirs[index]));
    if all(&is_in_place) && !all(&has_namesake) {
        return Vec::new();
    }
    let rules: [PairingRule; 4] = [
        &|own, other| own.name == other.name || slot_in_name(m, other) == Some(own.slot),
        &|own, other| own.slot == other.slot && other.name != DEFAULT_BLOCK,
        &|own, _| own.slot == Slot::PushConstants,
        &|_, _| true,
    ];
    let mut free = ours.to_vec();
    let mut moves = Vec::new();
    for is_pair in rules {
        unpaired.retain(|&index| {
            let other = &theirs[index];
            let Some(position) =
                free.iter().position(|own| is_alike(own, other) && is_pair(own, other))
            else {
                return true;
            };
            moves.push((index, free.remove(position).slot));
            false
        });
    }
    // Two that share a slot are one resource, and to part them would hide that.
    let parts_a_pair = |&(index, slot): &(usize, Slot)| {
        moves.iter().any(|&(other, other_slot)| {
            theirs[other].slot == theirs[index].slot
                && is_alike(&theirs[other], &theirs[index])
                && other_slot != slot
        })
    };
    let is_move = |&(index, slot): &(usize, Slot)| {
        theirs[index].slot != slot && theirs[index].slot != Slot::PushConstants
    };
    moves.iter().copied().filter(|pair| is_move(pair) && !parts_a_pair(pair)).collect()
}

/// Where glslang puts OpenGL's plain uniforms, which GLSL output has for push constants.
const DEFAULT_BLOCK: &str = "gl_DefaultUniformBlock";

/// A binding of set 0 that neither shader has.
fn free_slot(ours: &[&Resource], theirs: &[Resource]) -> Slot {
    let is_free =
        |slot: &Slot| ours.iter().copied().chain(theirs).all(|resource| resource.slot != *slot);
    (0..)
        .map(|binding| Slot::Descriptor { set: 0, binding })
        .find(is_free)
        .unwrap_or(Slot::PushConstants)
}

fn rebind(m: &mut Module, resource: &mut Resource, slot: Slot) {
    let Slot::Descriptor { set, binding } = slot else { return };
    resource.slot = slot;
    m.set_decoration_word(resource.variable(), Decoration::DescriptorSet, set);
    m.set_decoration_word(resource.variable(), Decoration::Binding, binding);
}
