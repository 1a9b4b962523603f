//! The ports on one side of a boundary, and which of them may change.

use crate::utils::instructions;
use planish_ir::spirv::{Decoration, ExecutionModel, StorageClass};
use planish_ir::{
    Error, Flags, HashMap, HashSet, Module, Op, PortVector, Result, Scalar, Subject, Value,
};
use std::collections::BTreeSet;

/// The decorations that a port may lose, since the new ports get what matters of them.
const UNDERSTOOD: [Decoration; 7] = {
    use Decoration::*;
    [Location, Component, Flat, NoPerspective, Centroid, RelaxedPrecision, UserSemantic]
};

/// One component of one location.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot {
    pub location: u32,
    pub component: u32,
}

/// What the components of one location must have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interpolation {
    pub scalar: Scalar,
    pub is_flat: bool,
    pub is_linear: bool,
    pub is_centroid: bool,
}

/// One scalar of a port.
#[derive(Clone, Debug)]
pub struct Lane {
    pub variable: Value,
    /// The indices that lead to it from the variable.
    pub path: Vec<u32>,
    pub slot: Slot,
    pub interpolation: Interpolation,
    pub is_relaxed: bool,
    /// The name of its variable or its member, if that has one.
    pub name: Option<String>,
}

pub struct Port {
    pub variable: Value,
    /// Empty if its locations are not known.
    pub vectors: Vec<PortVector>,
    /// Whether it matters though the later stage does not read it: it is captured, it is invariant, it turns
    /// on sample shading, or other invocations read it.
    pub acts_unread: bool,
    /// Whether its scalars can be given other locations, one by one.
    is_movable: bool,
}

impl Port {
    pub fn locations(&self) -> impl Iterator<Item = u32> {
        self.vectors.iter().flat_map(|vector| vector.locations.clone())
    }

    /// Whether the two may share a location.
    pub fn may_meet(&self, other: &Port) -> bool {
        let own: BTreeSet<u32> = self.locations().collect();
        own.is_empty() || other.vectors.is_empty() || other.locations().any(|it| own.contains(&it))
    }

    fn lanes(&self, m: &Module) -> Vec<Lane> {
        let mut lanes = Vec::new();
        for vector in &self.vectors {
            let Some(shape) = m.shape(vector.ty) else { continue };
            let is_flat = vector.has(m, Decoration::Flat) || !shape.scalar.is_float();
            let interpolation = Interpolation {
                scalar: shape.scalar,
                is_flat,
                is_linear: !is_flat && vector.has(m, Decoration::NoPerspective),
                is_centroid: !is_flat && vector.has(m, Decoration::Centroid),
            };
            for index in 0..u32::from(shape.rows) {
                // A 64-bit scalar takes two components.
                let at = vector
                    .component
                    .saturating_add(index * u32::from(shape.scalar.width.div_ceil(32)));
                let mut path = vector.path.clone();
                path.extend(m.vector_len(vector.ty).map(|_| index));
                lanes.push(Lane {
                    variable: self.variable,
                    path,
                    slot: Slot {
                        location: vector.locations.start.saturating_add(at / 4),
                        component: at % 4,
                    },
                    interpolation,
                    is_relaxed: m.flags(self.variable).contains(Flags::RELAXED)
                        || vector.has(m, Decoration::RelaxedPrecision),
                    name: vector.subjects.iter().rev().find_map(|&it| Some(m.name(it)?.into())),
                });
            }
        }
        lanes
    }
}

/// The inputs or the outputs of a stage that are no built-ins.
pub struct Side {
    pub ports: Vec<Port>,
}

impl Side {
    pub fn of(m: &Module, class: StorageClass) -> Side {
        let stage = m.entry_points[0].stage;
        let (loaded, escaped) = port_uses(m, class);
        let shares_outputs = class == StorageClass::Output
            && matches!(
                stage,
                ExecutionModel::TessellationControl
                    | ExecutionModel::MeshEXT
                    | ExecutionModel::MeshNV
            );
        let port = |variable: Value| {
            let vectors = m.port_vectors(variable, stage).unwrap_or_default();
            let block = m.innermost_element(m.pointee_of(variable));
            let members = (0..m.members(block).len() as u32).map(|it| Subject::Member(block, it));
            let subjects = members.chain([variable.into()]);
            let kinds: Vec<_> =
                subjects.flat_map(|it| m.decorations(it)).map(|it| it.kind).collect();
            let has = |kind: Decoration| kinds.contains(&kind.into());
            let is_understood = kinds.iter().all(|&kind| UNDERSTOOD.iter().any(|&it| kind == it));
            let is_wide =
                |vector: &PortVector| m.shape(vector.ty).is_some_and(|it| it.scalar.width == 32);
            // No private variable can have a type that may only be stored.
            let acts_unread = vectors.iter().any(|vector| !m.is_data(vector.ty))
                || escaped.contains(&variable)
                || has(Decoration::PassthroughNV)
                || match class {
                    StorageClass::Input => has(Decoration::Sample),
                    _ => has(Decoration::Offset) || has(Decoration::Invariant),
                }
                || (shares_outputs && loaded.contains(&variable));
            let is_movable =
                is_understood && !acts_unread && !vectors.is_empty() && vectors.iter().all(is_wide);
            Port { variable, vectors, acts_unread, is_movable }
        };
        Side { ports: m.user_ports(class).into_iter().map(port).collect() }
    }

    pub fn lanes(&self, m: &Module) -> Vec<Lane> {
        self.ports.iter().flat_map(|port| port.lanes(m)).collect()
    }
}

/// The ports that are loaded, and those whose address goes to anything but a load or a store, such as
/// `interpolateAtOffset`.
fn port_uses(m: &Module, class: StorageClass) -> (HashSet<Value>, HashSet<Value>) {
    let mut loaded = HashSet::default();
    let mut escaped = HashSet::default();
    for inst in instructions(m) {
        for &pointer in m.args(inst).iter().filter(|&&it| m.class_of(it) == Some(class)) {
            match m.op(inst) {
                Op::Access | Op::Copy | Op::Store => {}
                Op::Load => _ = loaded.insert(m.root_of(pointer)),
                _ => _ = escaped.insert(m.root_of(pointer)),
            }
        }
    }
    (loaded, escaped)
}

/// Takes out of both sides each port that cannot move, or that shares a location with one that stays.
/// Returns their locations, if those are known.
pub fn keep_movable(outputs: &mut Side, inputs: &mut Side) -> Option<BTreeSet<u32>> {
    if outputs.ports.iter().chain(&inputs.ports).any(|port| port.vectors.is_empty()) {
        return None;
    }
    let mut taken = BTreeSet::new();
    loop {
        let count = outputs.ports.len() + inputs.ports.len();
        for ports in [&mut outputs.ports, &mut inputs.ports] {
            ports.retain(|port| {
                let moves = port.is_movable && !port.locations().any(|it| taken.contains(&it));
                if !moves {
                    taken.extend(port.locations());
                }
                moves
            });
        }
        if outputs.ports.len() + inputs.ports.len() == count {
            return Some(taken);
        }
    }
}

/// Fails if an input that is `read` has no output, or one of another type. An input may be a longer vector
/// than its output, since drivers take that, and only leave the rest undefined.
pub fn require_match(
    producer: &Module,
    outputs: &Side,
    consumer: &Module,
    inputs: &Side,
    read: &HashSet<Value>,
) -> Result<()> {
    if outputs.ports.iter().any(|port| port.vectors.is_empty()) {
        return Ok(());
    }
    let written: HashMap<Slot, Scalar> =
        outputs.lanes(producer).iter().map(|lane| (lane.slot, lane.interpolation.scalar)).collect();
    for port in inputs.ports.iter().filter(|port| read.contains(&port.variable)) {
        let lanes = port.lanes(consumer);
        let differs = |lane: &&Lane| {
            let own = lane.interpolation.scalar;
            let is_alike =
                |other: &Scalar| (other.is_float(), other.width) == (own.is_float(), own.width);
            written.get(&lane.slot).is_some_and(|other| !is_alike(other))
        };
        let (lane, problem) = match (lanes.iter().find(differs), lanes.first()) {
            (Some(lane), _) => (lane, "writes another type there"),
            (None, Some(first)) if !lanes.iter().any(|lane| written.contains_key(&lane.slot)) => {
                (first, "has no output there")
            }
            _ => continue,
        };
        let [earlier, later] = [producer, consumer].map(|m| m.entry_points[0].stage);
        let name = lane.name.as_ref().map_or("an input".into(), |name| format!("`{name}`"));
        let location = lane.slot.location;
        let message = format!(
            "the {later:?} stage reads {name} at location {location}, and the {earlier:?} stage {problem}"
        );
        return Err(Error::input(message).with_help("give all the stages of one pipeline"));
    }
    Ok(())
}
