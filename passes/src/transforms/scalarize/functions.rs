//! Parameters and results. A function takes each leaf on its own, and gives them in a struct.
//!
//! One that others may call, or that is the target's, keeps its signature. Where it takes a pointer
//! to what has been split, it is given a copy, which is copied back after the call.

use super::Scalarizer;
use crate::analysis::bodies;
use planish_ir::{Function, HashSet, Op, Target, Type, Value, Values};

/// The most parameters that SPIR-V allows.
const MOST_PARAMS: usize = 255;

/// What has become of a function's signature.
#[derive(Clone)]
pub struct Signature {
    /// For each of its old parameters, whether that is several now.
    splits: Vec<bool>,
    /// Whether it gives the leaves of its old result.
    gives_leaves: bool,
}

impl Scalarizer<'_> {
    /// The functions whose signature may change.
    pub(super) fn flat_functions(&mut self, target: &Target) -> Vec<Function> {
        let (m, mut named) = (&*self.m, HashSet::default());
        for body in bodies(m) {
            m.walk(body, &mut |inst| {
                named.extend(m.args(inst).iter().filter(|_| m.op(inst) == Op::Opaque).copied())
            });
        }
        let is_ours = |&function: &Function| {
            !m.is_exported(function)
                && !target.leaves.has_function(m, function)
                && !named.contains(&function.value())
        };
        let mut functions: Vec<Function> = m.functions().iter().copied().filter(is_ours).collect();
        functions.retain(|&function| {
            let params = self.m.copy_args(self.m.body(function).value());
            let count = |param| {
                self.leaf_types(
                    self.m.pointee(self.m.ty(param)).map_or(self.m.ty(param), |pointee| pointee.1),
                )
                .len()
            };
            params.into_iter().map(count).sum::<usize>() <= MOST_PARAMS
        });
        functions
    }

    pub(super) fn flatten_signature(&mut self, function: Function) {
        let (body, function, mut params, mut splits) =
            (self.m.body(function), function.value(), Values::new(), Vec::new());
        for param in self.m.copy_args(body.value()) {
            let new = if self.variables.contains(&param) {
                let types = self.pointer_types(param);
                let pointers = self.m.add_params(body, &types);
                self.settle_in(param, pointers.clone());
                pointers
            } else {
                self.split_param(body, param)
            };
            splits.push(new[0] != param);
            params.extend(new);
        }
        self.m.set_params(body, &params);
        let result = self.m.ty(function);
        let leaves = self.leaf_types(result);
        let gives_leaves = self.is_split(result) && *self.m.members(result) != *leaves;
        if gives_leaves {
            let flat = crate::utils::pairs::plain_struct(self.m, &leaves);
            self.m.set_type(function, flat);
            self.changed = true;
        }
        self.signatures.insert(function, Signature { splits, gives_leaves });
    }

    pub(super) fn flatten_return(&mut self, function: Value, inst: Value, args: &[Value]) {
        if !self.signatures.get(&function).is_some_and(|signature| signature.gives_leaves) {
            return self.keep_whole(inst, args);
        }
        let (leaves, ty) = (self.leaves_of(args[0]), self.m.ty(function));
        self.m.args_mut(inst)[0] = self.b().inst(Op::Construct, ty, &leaves);
    }

    pub(super) fn call(&mut self, call: Value, old: &[Value]) {
        let signature = self
            .signatures
            .get(&old[0])
            .cloned()
            .unwrap_or(Signature { splits: Vec::new(), gives_leaves: false });
        let (mut args, mut copies) = (Values::from_slice(&old[..1]), Vec::new());
        for (index, &arg) in old[1..].iter().enumerate() {
            match (self.places.get(&arg).cloned(), signature.splits.get(index) == Some(&true)) {
                (Some(place), true) => args.extend_from_slice(&place[0].pointers),
                (None, true) => args.extend(self.leaves_of(arg)),
                (None, false) => args.push(self.whole(arg)),
                (Some(place), false) => {
                    let (ty, leaves): (Type, _) =
                        (self.m.pointee_of(arg), self.load_place(&place, &[]));
                    let (value, copy) = (self.put_together(ty, &leaves), self.b().var(ty, None));
                    self.b().effect(Op::Store, &[copy, value]);
                    args.push(copy);
                    copies.push((copy, place));
                }
            }
        }
        if copies.is_empty() && !signature.gives_leaves {
            return self.m.set_args(call, &args);
        }
        let (ty, flags) = (self.m.ty(old[0]), self.m.flags(call));
        let new = self.b().inst(Op::Call, ty, &args);
        self.m.add_flags(new, flags);
        self.m.copy_metadata(call, new);
        for (copy, place) in copies {
            let value = self.b().op(Op::Load, &[copy]);
            let leaves = self.take_apart(value);
            self.store_place(&place, &leaves, &[]);
        }
        if !signature.gives_leaves {
            return self.m.replace(call, new);
        }
        let leaves =
            (0..self.m.members(ty).len() as u32).map(|index| self.extract(new, index)).collect();
        self.finish(call, leaves);
    }
}
