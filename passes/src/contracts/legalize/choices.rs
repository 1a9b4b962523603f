//! Replaces each handle and each pointer that is chosen at run time with a switch at its uses.
//!
//! The phis and selects of references that feed each other form a *web*. What enters a web is one of a
//! few *sources*: a descriptor or a variable, with the indices that lead into it. Each member of the web
//! gets integer twins, which carry the number of the source and its variable indices. A use then switches
//! on that number, and [each case](crate::contracts::cases) names its source outright.

use super::locals::promote_handles;
use super::{holders, is_fixed_reference, misplaced_operand, set_first_operand};
use crate::contracts::cases::{Pivots, VariableIndices, remove_unused_references, split_uses};
use crate::contracts::refusal;
use crate::manager::{Context, Pass};
use crate::utils::build::{index_as, pointer_to_part};
use crate::utils::flow::{edge_target, remove_params};
use crate::utils::instructions;
use planish_ir::{Builder, Flags, HashMap, Module, Op, Result, Type, Value, Values};

pub static RESOLVE_HANDLES: Pass = Pass::new(
    "resolve-handles",
    "turns a choice between resources at run time into a switch round each use",
    run,
)
.contract();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut changed = resolve_local_indices(m, cx)?;
    changed |= resolve_webs(m)?;
    changed |= point_at_descriptors(m);
    remove_unused_references(m);
    Ok(changed)
}

/// A variable index keeps a local array of references in memory. With a case for each element, it
/// can be promoted, and the loads meet in phis.
fn resolve_local_indices(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let holds = holders(m);
    let is_local_holder = |m: &Module, root, array, _| m.op(root) == Op::Var && holds[array];
    if !split_uses(m, &VariableIndices(&is_local_holder))? {
        return Ok(false);
    }
    remove_unused_references(m);
    // The loads of whole structs have met in phis, which take one more round each to split.
    while promote_handles(m, cx) {}
    Ok(true)
}

/// A descriptor or a variable, or a part of one.
#[derive(Clone, PartialEq)]
struct Source {
    variable: Value,
    /// The indices that lead to the part. One that is no constant is `None`.
    path: Vec<Option<Value>>,
    flags: Flags,
}

/// The source of a value that enters a web, and its indices that are no constants.
fn source_of(m: &Module, value: Value) -> Option<(Source, Values)> {
    let mut pointer = value;
    let mut flags = Flags::empty();
    while let (Op::Copy | Op::Bitcast | Op::Load, &[inner]) = (m.op(pointer), m.args(pointer))
        && (m.op(pointer) != Op::Load || m.is_repeatable_handle(pointer))
    {
        flags |= m.flags(pointer);
        pointer = inner;
    }
    let variable = m.root_of(pointer);
    let indices = m.access_path(pointer);
    let source = Source {
        variable,
        path: indices.iter().map(|&index| m.is_constant(index).then_some(index)).collect(),
        flags: (flags | m.flags(pointer)) & Flags::NON_UNIFORM,
    };
    let variable_indices = indices.into_iter().filter(|&index| !m.is_constant(index)).collect();
    (m.op(variable) == Op::Global).then_some((source, variable_indices))
}

#[derive(Default)]
struct Webs {
    /// The web that each phi and select is in, as an index into `sources`.
    web_of: HashMap<Value, usize>,
    sources: Vec<Vec<Source>>,
    /// For each member, the number of its source, and then that source's variable indices.
    twins: HashMap<Value, Values>,
}

fn is_member(m: &Module, value: Value) -> bool {
    let is_phi = m.op(value) == Op::Param && m.as_function(m.owner(m.param_block(value))).is_none();
    (is_phi || m.op(value) == Op::Select) && is_fixed_reference(m, m.ty(value))
}

/// A copy only adds a mark, so a copy of a member is taken for that member.
fn without_copies(m: &Module, mut value: Value) -> Value {
    while let (Op::Copy, &[inner]) = (m.op(value), m.args(value)) {
        value = inner;
    }
    value
}

/// Each member that `inst` gives a value to, with that value.
fn inflows(m: &Module, inst: Value) -> Vec<(Value, Value)> {
    let mut flows: Vec<(Value, Value)> = match (m.as_select(inst), edge_target(m, inst)) {
        (Some(select), _) => vec![(inst, select.if_true), (inst, select.if_false)],
        (_, Some(target)) => {
            m.params(target).iter().copied().zip(m.edge_args(inst).iter().copied()).collect()
        }
        _ => Vec::new(),
    };
    flows.retain(|&(member, _)| is_member(m, member));
    flows
}

fn resolve_webs(m: &mut Module) -> Result<bool> {
    let insts = instructions(m);
    let mut webs = Webs::find(m, &insts)?;
    if webs.web_of.is_empty() {
        return Ok(false);
    }
    for &inst in &insts {
        webs.add_twins(m, inst);
    }
    let (phis, selects): (Vec<Value>, Vec<Value>) =
        webs.web_of.keys().partition(|&&it| m.op(it) == Op::Param);
    remove_params(m, &phis.into_iter().collect());
    for select in selects {
        m.remove(select);
    }
    split_uses(m, &webs)?;
    Ok(true)
}

impl Webs {
    fn find(m: &Module, insts: &[Value]) -> Result<Webs> {
        let mut members = Vec::new();
        let mut neighbours = HashMap::<Value, Vec<(Value, Value)>>::default();
        for &inst in insts {
            for (member, value) in inflows(m, inst) {
                members.push(member);
                let inner = without_copies(m, value);
                if is_member(m, inner) {
                    neighbours.entry(inner).or_default().push((inst, member));
                    neighbours.entry(member).or_default().push((inst, inner));
                } else {
                    neighbours.entry(member).or_default().push((inst, value));
                }
            }
        }

        let mut webs = Webs::default();
        for first in members {
            let web = webs.sources.len();
            if webs.web_of.try_insert(first, web).is_err() {
                continue;
            }
            let mut sources = Vec::new();
            let mut pending = vec![first];
            while let Some(member) = pending.pop() {
                for &(inst, value) in neighbours.get(&member).into_iter().flatten() {
                    if is_member(m, value) {
                        if webs.web_of.try_insert(value, web).is_ok() {
                            pending.push(value);
                        }
                    } else if let Some((source, _)) = source_of(m, value) {
                        if !sources.contains(&source) {
                            sources.push(source);
                        }
                    } else if m.op(value) != Op::Undef {
                        return Err(refusal(
                            m,
                            inst,
                            "a choice is made between values that are no resources",
                        ));
                    }
                }
            }
            if sources.is_empty() {
                return Err(refusal(m, first, "a resource is used that was never assigned"));
            }
            webs.sources.push(sources);
        }
        Ok(webs)
    }

    fn twin_count(&self, member: Value) -> usize {
        let open_indices = |source: &Source| source.path.iter().filter(|it| it.is_none()).count();
        1 + self.sources[self.web_of[&member]].iter().map(open_indices).max().unwrap_or(0)
    }

    /// Gives a phi its twins, when the first edge to it is met.
    fn add_twin_phis(&mut self, m: &mut Module, phi: Value) {
        if !self.twins.contains_key(&phi) {
            let twins = m.add_params(m.param_block(phi), &vec![Type::U32; self.twin_count(phi)]);
            self.twins.insert(phi, twins);
        }
    }

    /// The integers that stand for `value` where it flows into `member`.
    fn encode(&self, b: &mut Builder, member: Value, value: Value) -> Values {
        let inner = without_copies(b.module, value);
        if let Some(twins) = self.twins.get(&inner) {
            return twins.clone();
        }
        let mut numbers = Values::new();
        if let Some((source, indices)) = source_of(b.module, value) {
            let number = self.sources[self.web_of[&member]].iter().position(|it| *it == source);
            numbers.push(b.module.u32(number.unwrap_or(0) as u32));
            numbers.extend(indices.into_iter().map(|index| index_as(b, index, Type::U32)));
        }
        numbers.resize(self.twin_count(member), b.module.u32(0));
        numbers
    }

    fn add_twins(&mut self, m: &mut Module, inst: Value) {
        let flows = inflows(m, inst);
        if let Some(select) = m.as_select(inst).filter(|_| !flows.is_empty()) {
            let mut b = Builder::before(m, inst);
            let if_true = self.encode(&mut b, inst, select.if_true);
            let if_false = self.encode(&mut b, inst, select.if_false);
            let pairs = if_true.into_iter().zip(if_false);
            let twins =
                pairs.map(|(yes, no)| b.op(Op::Select, &[select.condition, yes, no])).collect();
            self.twins.insert(inst, twins);
            return;
        }
        for (phi, value) in flows {
            self.add_twin_phis(m, phi);
            let numbers = self.encode(&mut Builder::before(m, inst), phi, value);
            m.append_args(inst, &numbers);
        }
    }
}

impl Pivots for Webs {
    fn is_pivot(&self, _: &Module, value: Value) -> bool {
        self.web_of.contains_key(&value)
    }

    fn selector(&self, _: &Module, member: Value) -> (Value, u32) {
        (self.twins[&member][0], self.sources[self.web_of[&member]].len() as u32)
    }

    fn build_case(&self, b: &mut Builder, member: Value, case: u32) -> Value {
        let source = &self.sources[self.web_of[&member]][case as usize];
        let mut open_indices = self.twins[&member].iter().copied().skip(1);
        let path: Values =
            source.path.iter().filter_map(|it| it.or_else(|| open_indices.next())).collect();
        let pointer = pointer_to_part(b, source.variable, &path);
        let ty = b.module.ty(member);
        let value = match b.module.class_of(member) {
            None => b.op(Op::Load, &[pointer]),
            Some(_) if b.module.ty(pointer) == ty => pointer,
            Some(_) => b.inst(Op::Bitcast, ty, &[pointer]),
        };
        if !path.is_empty() {
            b.module.add_flags(pointer, source.flags);
            b.module.add_flags(value, source.flags);
        }
        value
    }
}

/// Gives each `texel_pointer` that has an image the descriptor which that was loaded from.
fn point_at_descriptors(m: &mut Module) -> bool {
    let mut changed = false;
    m.rewrite(|m, inst| {
        if m.op(inst) == Op::TexelPointer
            && let Some(image) = misplaced_operand(m, inst).map(|image| m.root_of(image))
            && let Some(load) = m.as_load(image).filter(|_| m.is_repeatable_handle(image))
        {
            let descriptor = load.pointer;
            set_first_operand(m, inst, descriptor);
            changed = true;
        }
    });
    changed
}
