//! Decides where the fragment stage gets each scalar of its inputs from.

use super::ports::{Interpolation, Lane, Side, Slot};
use super::probe::Written;
use planish_ir::{HashMap, HashSet, Module};
use std::collections::{BTreeMap, BTreeSet};

const COMPONENTS: usize = 4;

/// What an input's scalar is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Constant(u64),
    /// What the earlier stage wrote to this slot.
    Output(Slot),
}

/// A new port, of one scalar or one vector.
pub struct Carrier {
    pub start: Slot,
    /// What each of its components carries. All are interpolated alike.
    pub lanes: Vec<Lane>,
}

impl Carrier {
    pub fn interpolation(&self) -> Interpolation {
        self.lanes[0].interpolation
    }
}

pub struct Plan {
    /// By the slot of the input. One that is missing, or whose output has no carrier, is not read.
    pub sources: BTreeMap<Slot, Source>,
    pub carriers: Vec<Carrier>,
}

impl Plan {
    /// Gives each lane a port of its own, where it is.
    pub fn one_by_one(lanes: Vec<Lane>) -> Plan {
        Plan {
            sources: lanes.iter().map(|lane| (lane.slot, Source::Output(lane.slot))).collect(),
            carriers: lanes
                .into_iter()
                .map(|lane| Carrier { start: lane.slot, lanes: vec![lane] })
                .collect(),
        }
    }

    /// The same for the `inputs` that are no constant, and do not equal an earlier one.
    pub fn forwarding(inputs: &[Lane], written: &HashMap<Slot, Written>) -> Plan {
        let mut plan = Plan { sources: BTreeMap::new(), carriers: Vec::new() };
        for lane in inputs {
            let Interpolation { scalar, is_flat, .. } = lane.interpolation;
            // Interpolating an infinity gives a NaN.
            let survives = |bits| is_flat || scalar.decode(bits).is_finite();
            let is_twin = |earlier: &&Lane| {
                (earlier.interpolation, earlier.is_relaxed) == (lane.interpolation, lane.is_relaxed)
                    && written.get(&earlier.slot) == written.get(&lane.slot)
            };
            let source = match written.get(&lane.slot) {
                // It is undefined.
                None => Source::Constant(0),
                Some(&Written::Constant(bits)) if survives(bits) => Source::Constant(bits),
                _ => match plan.carriers.iter().map(|carrier| &carrier.lanes[0]).find(is_twin) {
                    Some(twin) => Source::Output(twin.slot),
                    None => {
                        plan.carriers.push(Carrier { start: lane.slot, lanes: vec![lane.clone()] });
                        Source::Output(lane.slot)
                    }
                },
            };
            plan.sources.insert(lane.slot, source);
        }
        plan
    }

    pub fn keep_only(&mut self, read: &HashSet<Slot>) {
        self.carriers.retain(|carrier| read.contains(&carrier.start));
    }

    /// Fills vectors with the lanes that are interpolated alike, at the lowest locations that are not `taken`.
    pub fn pack(&mut self, taken: &BTreeSet<u32>) {
        let mut lanes: Vec<Lane> =
            self.carriers.drain(..).flat_map(|carrier| carrier.lanes).collect();
        lanes.sort_by_key(|lane| lane.slot);
        let mut location = 0;
        for lane in lanes {
            let has_room = |carrier: &&mut Carrier| {
                carrier.interpolation() == lane.interpolation && carrier.lanes.len() < COMPONENTS
            };
            if let Some(carrier) = self.carriers.iter_mut().find(has_room) {
                carrier.lanes.push(lane);
                continue;
            }
            while taken.contains(&location) {
                location += 1;
            }
            self.carriers
                .push(Carrier { start: Slot { location, component: 0 }, lanes: vec![lane] });
            location += 1;
        }
    }

    /// Whether it needs fewer components or fewer locations than `outputs` take now.
    pub fn gains_over(&self, producer: &Module, outputs: &Side) -> bool {
        let lanes = outputs.lanes(producer);
        let locations: BTreeSet<u32> = lanes.iter().map(|lane| lane.slot.location).collect();
        let components: usize = self.carriers.iter().map(|carrier| carrier.lanes.len()).sum();
        components < lanes.len() || self.carriers.len() < locations.len()
    }
}
