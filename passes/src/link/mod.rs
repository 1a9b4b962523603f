//! Optimizes across the boundary between two stages, like NIR's `nir_link_opt_varyings` and
//! `nir_compact_varyings`.
//!
//! What each stage does with a varying is found on a copy that is optimized to the end (`probe`). The stages
//! themselves only get new ports (`rewire`), and the user's pipeline then removes the work that has died.
//!
//! | The varying | What becomes of it |
//! | --- | --- |
//! | The later stage does not read it | It goes, at any boundary |
//! | It is a constant, or equals another | The fragment stage gets that constant, or that other (`plan`) |
//! | Any other scalar for a fragment stage | It is packed with those that are interpolated alike |
//! | It cannot be moved (`ports`) | It stays as it is, with all that shares its locations |

mod plan;
mod ports;
mod probe;
mod rewire;

use crate::manager::Settings;
use plan::Plan;
use planish_ir::spirv::{ExecutionModel, StorageClass};
use planish_ir::{Module, Result};
use ports::{Port, Side};

/// What one stage hands to the next, apart from built-ins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Varyings {
    /// The scalars.
    pub components: usize,
    /// The locations that they take.
    pub locations: usize,
}

impl Varyings {
    /// The outputs of a module of one entry point.
    #[doc(hidden)]
    pub fn written_by(m: &Module) -> Varyings {
        let ports = Side::of(m, StorageClass::Output).ports;
        let vectors = || ports.iter().flat_map(|port| &port.vectors);
        let locations: std::collections::BTreeSet<u32> =
            ports.iter().flat_map(Port::locations).collect();
        Varyings {
            components: vectors().map(|vector| m.vector_len(vector.ty).unwrap_or(1)).sum(),
            locations: locations.len(),
        }
    }
}

/// Links two stages that follow each other. Each module has one entry point. It is
/// an error if `consumer` reads what `producer` does not declare.
pub fn link_stages(
    producer: &mut Module,
    consumer: &mut Module,
    settings: &Settings,
) -> Result<()> {
    drop_unlisted(producer, StorageClass::Output);
    drop_unlisted(consumer, StorageClass::Input);
    let read = probe::used_ports(consumer, settings)?;
    for port in Side::of(consumer, StorageClass::Input).ports {
        if !read.contains(&port.variable) && !port.acts_unread {
            rewire::make_private(consumer, port.variable);
        }
    }
    let inputs = Side::of(consumer, StorageClass::Input);
    let outputs = Side::of(producer, StorageClass::Output);
    ports::require_match(producer, &outputs, consumer, &inputs, &read)?;
    for port in &outputs.ports {
        if !port.acts_unread && !inputs.ports.iter().any(|input| input.may_meet(port)) {
            rewire::make_private(producer, port.variable);
        }
    }

    let writes_whole_vertices = matches!(
        producer.entry_points[0].stage,
        ExecutionModel::Vertex | ExecutionModel::TessellationEvaluation | ExecutionModel::Geometry
    );
    if writes_whole_vertices && consumer.entry_points[0].stage == ExecutionModel::Fragment {
        pack(producer, consumer, settings)?;
    }
    Ok(())
}

/// A variable that the entry point neither lists nor uses is no port of it, and may overlap those that are.
fn drop_unlisted(m: &mut Module, class: StorageClass) {
    let entry = m.entry_points[0].clone();
    let used = m.used_by(entry.function);
    for port in m.user_ports(class) {
        if !entry.interface.contains(&port) && !used.contains(&port) {
            rewire::make_private(m, port);
        }
    }
}

fn pack(producer: &mut Module, consumer: &mut Module, settings: &Settings) -> Result<()> {
    let mut outputs = Side::of(producer, StorageClass::Output);
    let mut inputs = Side::of(consumer, StorageClass::Input);
    let Some(taken) = ports::keep_movable(&mut outputs, &mut inputs) else { return Ok(()) };
    let written = probe::written_lanes(producer, &outputs, settings)?;
    let mut plan = Plan::forwarding(&inputs.lanes(consumer), &written);
    plan.keep_only(&probe::read_lanes(consumer, &inputs, &plan, settings)?);
    plan.pack(&taken);
    if plan.gains_over(producer, &outputs) {
        rewire::outputs(producer, &outputs, &plan);
        rewire::inputs(consumer, &inputs, &plan);
    }
    Ok(())
}
