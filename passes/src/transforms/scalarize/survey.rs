//! Decides which variables and pointer parameters are split: those whose every use can be rewritten.

use super::Scalarizer;
use crate::analysis::bodies;
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{Function, HashMap, HashSet, Op, TypeKind, Value};

/// A pointer that would be several, if its variable were split.
#[derive(Clone, Copy)]
struct Reach {
    root: Value,
    /// Whether it has passed a lane or a column by an index that is no constant.
    is_chosen: bool,
}

/// A pointer that a call passes.
struct Passing {
    root: Value,
    param: Value,
    /// Whether a copy could be passed in its place.
    is_copyable: bool,
}

#[derive(Default)]
struct Survey {
    reaches: HashMap<Value, Reach>,
    refused: HashSet<Value>,
    /// The variables that are used in part. One that is not is as good as the copy would be.
    accessed: HashSet<Value>,
    passings: Vec<Passing>,
}

impl Scalarizer<'_> {
    pub(super) fn survey(&mut self, flat: &[Function]) -> HashSet<Value> {
        if !self.splits_memory {
            return HashSet::default();
        }
        let (m, mut survey, mut order) = (&*self.m, Survey::default(), Vec::new());
        bodies(m).into_iter().for_each(|body| m.walk(body, &mut |inst| order.push(inst)));
        let params = flat.iter().flat_map(|&function| m.params(m.body(function)));
        let variables = m
            .globals()
            .iter()
            .chain(&order)
            .filter(|&&value| matches!(m.op(value), Op::Global | Op::Var));
        let mut roots: Vec<Value> = params.chain(variables).copied().collect();
        survey.refused.extend(m.globals().iter().flat_map(|&global| m.args(global)));
        roots.retain(|&root| self.is_candidate(root));
        survey.reaches.extend(roots.iter().map(|&root| (root, Reach { root, is_chosen: false })));
        order.into_iter().for_each(|inst| self.look_at(inst, &mut survey));

        let mut split: HashSet<Value> =
            roots.into_iter().filter(|root| !survey.refused.contains(root)).collect();
        loop {
            let before = split.len();
            for Passing { root, param, is_copyable } in &survey.passings {
                if !split.contains(root) {
                    split.remove(param);
                } else if !(split.contains(param)
                    || (*is_copyable && survey.accessed.contains(root)))
                {
                    split.remove(root);
                }
            }
            if split.len() == before {
                return split;
            }
        }
    }

    fn is_candidate(&mut self, root: Value) -> bool {
        use StorageClass::*;
        let (m, held) = (&*self.m, self.m.pointee_of(root));
        let is_own = matches!(m.class_of(root), Some(Function | Private | Workgroup))
            && !m.has_decoration(held, Decoration::Block)
            && !m.has_decoration(root, Decoration::LinkageAttributes);
        let can_start = match m.args(root).first().map(|&start| m.op(start)) {
            None | Some(Op::Null | Op::Undef) => true,
            Some(op) => op == Op::Composite && self.is_split(held),
        };
        is_own && can_start && self.has_leaves(held)
    }

    fn look_at(&mut self, inst: Value, survey: &mut Survey) {
        let (op, args) = (self.m.op(inst), self.m.copy_args(inst));
        for (position, &arg) in args.iter().enumerate() {
            let param = (op == Op::Call && position > 0)
                .then(|| self.m.params(self.m.body(self.m.callee(inst)))[position - 1]);
            let Some(&reach) = survey.reaches.get(&arg) else {
                survey.refused.extend(param);
                continue;
            };
            let held = self.m.pointee_of(arg);
            let can_move = self.is_split(held) || !self.has_leaves(held);
            let is_fine = match (op, position) {
                (Op::Load | Op::Store, 0) => can_move,
                (Op::Access | Op::Copy, 0) => {
                    survey.accessed.insert(reach.root);
                    let is_chosen = self.chooses(inst);
                    if is_chosen
                        || reach.is_chosen
                        || self.has_leaves(self.m.pointee_of(inst)) && self.stays_in_leaves(inst)
                    {
                        survey.reaches.insert(
                            inst,
                            Reach { is_chosen: is_chosen || reach.is_chosen, ..reach },
                        );
                    }
                    self.splits_dynamic || !is_chosen
                }
                _ if let Some(param) = param => {
                    let is_alone =
                        args.iter().filter(|&&other| self.m.root_of(other) == reach.root).count()
                            == 1;
                    let is_copyable = can_move && is_alone && self.m.op(reach.root) == Op::Var;
                    survey.passings.push(Passing { root: reach.root, param, is_copyable });
                    survey.refused.extend(reach.is_chosen.then_some(param));
                    true
                }
                _ => false,
            };
            survey.refused.extend((!is_fine).then_some(reach.root));
        }
    }

    /// The types that an access chain steps into, each with its index, up to the first leaf.
    pub(super) fn steps(&mut self, access: Value) -> Vec<(planish_ir::Type, Value)> {
        let (args, mut steps) = (self.m.copy_args(access), Vec::new());
        let mut ty = self.m.pointee_of(args[0]);
        for &index in &args[1..] {
            if !self.has_leaves(ty) {
                break;
            }
            steps.push((ty, index));
            ty = self.m.part_type(ty, self.m.index_value(index).unwrap_or(0)).unwrap_or(ty);
        }
        steps
    }

    pub(super) fn stays_in_leaves(&mut self, access: Value) -> bool {
        self.steps(access).len() + 1 == self.m.args(access).len()
    }

    fn chooses(&mut self, access: Value) -> bool {
        let steps = self.steps(access);
        steps.iter().any(|&(ty, index)| {
            !matches!(self.m.kind(ty), TypeKind::Array { .. })
                && self.m.index_value(index).is_none()
        })
    }
}
