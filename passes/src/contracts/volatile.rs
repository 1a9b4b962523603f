//! Marks as volatile the built-in inputs that can change while a stage runs, as Vulkan demands.
//!
//! A ray may go on in another subgroup after a trace, and a demotion makes a helper of a fragment.
//! Under the Vulkan memory model the mark is on each load, and otherwise on the variable.

use super::memory_model::add_memory_operands;
use super::{refusal, shown};
use crate::manager::{Context, Pass};
use planish_ir::spirv::{BuiltIn, Decoration, ExecutionModel, MemoryAccess, MemoryModel};
use planish_ir::{EntryPoint, HashSet, Module, Result, Value, Version};

pub static SPREAD_VOLATILE: Pass = Pass::new(
    "spread-volatile-semantics",
    "marks as volatile the built-ins that can change while a ray or a fragment stage runs",
    run,
)
.knowing_cascades()
.contract();

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changing = Vec::new();
    let mut steady = Vec::new();
    for entry in &m.entry_points {
        for (load, variable) in plain_loads_of_built_ins(m, entry) {
            let can_change = m.built_in(variable).is_some_and(|it| can_change(m, it, entry.stage));
            if can_change { &mut changing } else { &mut steady }.push((load, variable));
        }
    }
    if m.header.memory_model == MemoryModel::Vulkan {
        for &(load, _) in &changing {
            add_memory_operands(m, load, MemoryAccess::VOLATILE, None);
        }
        return Ok(!changing.is_empty());
    }

    changing.retain(|&(_, variable)| !m.has_decoration(variable, Decoration::Volatile));
    let variables: HashSet<Value> = changing.iter().map(|&(_, variable)| variable).collect();
    if let Some(&(load, variable)) = steady.iter().find(|(_, it)| variables.contains(it)) {
        let message = format!(
            "{} must be volatile for one entry point, and not for another",
            shown(m, variable)
        );
        return Err(refusal(m, load, message).with_help("run `upgrade-memory-model` first"));
    }
    for &variable in &variables {
        m.decorate(variable, planish_ir::Decoration::new(Decoration::Volatile, &[]));
    }
    Ok(!variables.is_empty())
}

/// Each load of a built-in that an entry point can reach and that is not volatile, with its variable.
fn plain_loads_of_built_ins(m: &Module, entry: &EntryPoint) -> Vec<(Value, Value)> {
    let mut loads = Vec::new();
    for function in m.reachable_from(entry.function).functions {
        m.walk(m.body(function), &mut |inst| {
            let Some(load) = m.as_load(inst) else { return };
            let mask = load.memory_operands.first().map_or(0, |&mask| m.word(mask));
            let variable = m.root_of(load.pointer);
            if m.built_in(variable).is_some() && mask & MemoryAccess::VOLATILE.bits() == 0 {
                loads.push((inst, variable));
            }
        });
    }
    loads
}

fn can_change(m: &Module, built_in: BuiltIn, stage: ExecutionModel) -> bool {
    use BuiltIn::*;
    use ExecutionModel::*;
    let is_of_subgroup =
        matches!(built_in, SMIDNV | WarpIDNV | SubgroupSize | SubgroupLocalInvocationId)
            || (SubgroupEqMask..=SubgroupLtMask).contains(&built_in);
    match stage {
        Fragment => built_in == HelperInvocation && m.header.version >= Version::V1_6,
        IntersectionKHR => is_of_subgroup || built_in == RayTmaxKHR,
        RayGenerationKHR | ClosestHitKHR | MissKHR | CallableKHR => is_of_subgroup,
        _ => false,
    }
}
