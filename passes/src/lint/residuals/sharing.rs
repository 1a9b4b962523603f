//! What complete sharing and hoisting leave none of.

use super::{Finding, Look, Missed};
use crate::analysis::bodies;
use crate::analysis::memory::{self, MemoryScope};
use Op::{BroadcastDiv, Copy, FDiv, FSub, Global, Literal, Load};
use planish_ir::spirv::StorageClass;
use planish_ir::{Flags, HashMap, HashSet, Module, Op, Props, Scalar, Type, Value, Values};

/// Gives equal computations one number.
#[derive(Default)]
struct Numbering {
    /// The first instruction that computes what each one does.
    firsts: HashMap<Value, Value>,
    known: HashMap<(Op, Type, Flags, Values), Value>,
}

impl Numbering {
    /// The first instruction that computes what `inst` does, if only its operands decide that.
    fn add(&mut self, m: &Module, inst: Value) -> Option<Value> {
        let is_fixed = m.is_pure(inst)
            || (m.op(inst) == Load && memory::scope(m, inst) == MemoryScope::Constant);
        let mut args: Values =
            m.args(inst).iter().map(|arg| *self.firsts.get(arg).unwrap_or(arg)).collect();
        if m.op(inst).is(Props::COMMUTATIVE) {
            args.sort_unstable();
        }
        let first = is_fixed.then(|| {
            *self.known.entry((m.op(inst), m.ty(inst), m.flags(inst), args)).or_insert(inst)
        })?;
        self.firsts.insert(inst, first);
        Some(first)
    }
}

/// Each distinct pure computation with how often it is made, and then each `constant - x` among them.
pub fn value_numbers(m: &Module) -> String {
    let (mut numbering, mut order, mut counts) =
        (Numbering::default(), Vec::new(), HashMap::<Value, u32>::default());
    for body in bodies(m) {
        m.walk(body, &mut |inst| {
            let first = numbering.add(m, inst);
            first.into_iter().for_each(|first| *counts.entry(first).or_default() += 1);
            order.extend(first.filter(|&first| first == inst));
        });
    }
    let lines: Vec<(Value, String)> =
        order.iter().copied().zip(planish_ir::text::print_instructions(m, &order)).collect();
    let counted = lines.iter().map(|(inst, text)| format!("{:>5}  {text}\n", counts[inst]));
    let complements =
        lines.iter().filter(|&&(inst, _)| m.op(inst) == FSub && m.is_constant(m.arg(inst, 0)));
    let complements: String = complements.map(|(_, text)| format!("       {text}\n")).collect();
    format!(
        "times  value\n{}differences from a constant:\n{complements}",
        counted.collect::<String>()
    )
}

impl Look<'_> {
    pub(super) fn shares(&self, insts: &[Value]) -> Vec<Finding> {
        let (m, mut numbering) = (self.m, Numbering::default());
        let complements: HashMap<&[Value], Value> = insts
            .iter()
            .filter_map(|&inst| {
                Some((self.parts(FSub, inst).filter(|parts| m.is_constant(parts[0]))?, inst))
            })
            .collect();
        let splits_twin = |inst: Value| {
            let terms = self
                .terms(inst)
                .filter(|terms| terms.len() > 2 && self.floats.is_free(m, inst))
                .unwrap_or_default();
            let mut pairs = terms
                .iter()
                .filter(|term| term.1 && m.is_constant(term.0))
                .flat_map(|c| terms.iter().filter(|x| !x.1).map(|x| [c.0, x.0]));
            pairs.any(|pair| {
                complements
                    .get(&pair[..])
                    .is_some_and(|&twin| self.uses[twin] > 1 || self.terms(twin).is_some())
            })
        };
        let finding = |&inst: &Value| match numbering.add(m, inst) {
            Some(first) if first != inst => Some("computes what an earlier one has"),
            _ if m.op(inst) == Copy && !m.flags(inst).contains(Flags::NON_UNIFORM) => {
                Some("is only a copy")
            }
            _ => splits_twin(inst)
                .then_some("ends a sum that splits a `constant - x` which is computed elsewhere"),
        };
        insts
            .iter()
            .map(finding)
            .zip(insts)
            .filter_map(|(description, &inst)| Some((Missed::Share, inst, description?)))
            .collect()
    }

    pub(super) fn hoists(&self, insts: &[Value]) -> Vec<Finding> {
        let (m, barriers) = (self.m, &self.settings.target.barriers);
        let (mut per_draw, mut found) = (HashSet::default(), Vec::new());
        for &inst in insts.iter().take_while(|&&inst| !m.op(inst).is(Props::CONSTRUCT)) {
            let (op, args) = (m.op(inst), m.args(inst));
            let is_block = |arg| {
                matches!(m.class_of(arg), Some(StorageClass::Uniform | StorageClass::PushConstant))
                    && m.op(arg) == Global
                    && m.has_decoration(m.pointee_of(arg), planish_ir::spirv::Decoration::Block)
            };
            let is_per_draw = |&arg: &Value| {
                per_draw.contains(&arg)
                    || m.is_constant(arg)
                    || m.op(arg) == Literal
                    || is_block(arg)
            };
            let can_run = (op == Load || op.is(Props::PURE))
                && !op.is(Props::CONVERGENT)
                && !barriers.has(op)
                && !m.flags(inst).contains(Flags::NON_UNIFORM);
            if can_run && args.iter().all(is_per_draw) {
                per_draw.insert(inst);
                // A lone test costs no more than reading its answer back would.
                let is_worth_it = m
                    .shape(m.ty(inst))
                    .is_some_and(|shape| shape.scalar != Scalar::BOOL && shape.scalar.width >= 32);
                let computes = (op.is(Props::LANEWISE) || op.is_built_in())
                    && !args.iter().all(|&arg| m.is_constant(arg));
                found.extend((is_worth_it && computes).then_some((
                    Missed::Hoist,
                    inst,
                    "depends only on uniforms",
                )));
            } else if matches!(op, FDiv | BroadcastDiv)
                && self.is_loose(inst)
                && per_draw.contains(&args[1])
                && m.vector_len(m.ty(args[1])).is_none()
            {
                found.push((Missed::Hoist, inst, "divides by a uniform"));
            }
        }
        found
    }
}
