//! Finds what a stage does with its ports, on a copy that is inlined, scalarized and simplified.

use super::plan::Plan;
use super::ports::{Side, Slot};
use super::rewire;
use crate::manager::{Pipeline, Settings};
use crate::utils::{instructions, used_values};
use planish_ir::{HashMap, HashSet, Module, Op, Props, Result, Value};

/// It has no hook, and renumbers no value, so a variable of the copy is that of the original.
const SIMPLIFY: &str = "promote,inline<hints=ignore>,\
    repeat(sroa,promote,fold<rounding=target>,simplify-flow,predicate,cse,dce,unroll<grow=cheap>),\
    scalarize,repeat(sroa,promote,fold<rounding=target>,simplify-flow,cse,dce)";

fn simplify(m: &mut Module, settings: &Settings) -> Result<()> {
    let settings = Settings { bisect_limit: None, preshader: None, ..settings.clone() };
    SIMPLIFY.parse::<Pipeline>()?.run(m, &settings).map(drop)
}

/// The variables that the code still names once it is simplified.
pub fn used_ports(m: &Module, settings: &Settings) -> Result<HashSet<Value>> {
    let mut copy = m.clone();
    simplify(&mut copy, settings)?;
    let used = used_values(&copy);
    Ok(m.globals().iter().copied().filter(|&global| used[global]).collect())
}

/// The starts of the carriers of `plan` that the stage would read.
pub fn read_lanes(
    m: &Module,
    inputs: &Side,
    plan: &Plan,
    settings: &Settings,
) -> Result<HashSet<Slot>> {
    let mut copy = m.clone();
    let ports = rewire::inputs(&mut copy, inputs, plan);
    let used = used_ports(&copy, settings)?;
    let carriers = plan.carriers.iter().zip(ports);
    Ok(carriers.filter(|(_, port)| used.contains(port)).map(|(carrier, _)| carrier.start).collect())
}

/// What a stage writes to one scalar. Two that are equal hold the same value at each vertex.
#[derive(PartialEq, Eq)]
pub enum Written {
    Constant(u64),
    /// For each stretch of straight-line code that stores to it, the number of that stretch and the value.
    Stores(Vec<(usize, Value)>),
}

/// An output that is missing is never given a defined value.
pub fn written_lanes(
    m: &Module,
    outputs: &Side,
    settings: &Settings,
) -> Result<HashMap<Slot, Written>> {
    let mut copy = m.clone();
    let plan = Plan::one_by_one(outputs.lanes(m));
    let ports = rewire::outputs(&mut copy, outputs, &plan);
    simplify(&mut copy, settings)?;

    let mut stores = HashMap::<Value, Vec<(usize, Value)>>::default();
    let mut stretch = 0;
    for inst in instructions(&copy) {
        let op = copy.op(inst);
        if let Some(store) = copy.as_store(inst) {
            stores.entry(store.pointer).or_default().push((stretch, store.value));
        } else if op.is(Props::CONSTRUCT | Props::TERMINATOR) || matches!(op, Op::Call | Op::Opaque)
        {
            stretch += 1;
        }
    }
    let mut written = HashMap::default();
    for (carrier, port) in plan.carriers.iter().zip(ports) {
        let stores = stores.remove(&port).unwrap_or_default();
        let mut defined =
            stores.iter().map(|&(_, value)| value).filter(|&it| copy.op(it) != Op::Undef);
        let Some(first) = defined.next() else { continue };
        let constant = copy.bits(first).filter(|_| defined.all(|value| value == first));
        written.insert(carrier.start, constant.map_or(Written::Stores(stores), Written::Constant));
    }
    Ok(written)
}
