//! Parameters and results. A function takes each leaf on its own, and returns them in a flat struct.
//!
//! One that others may call, or that is the target's, keeps its signature. Where it takes a pointer
//! to what has been split, it is given a copy, which is copied back after the call.

use super::Scalarizer;
use super::memory::SplitPointer;
use crate::utils::bodies;
use crate::utils::pairs::plain_struct;
use planish_ir::views::Call;
use planish_ir::{Function, HashSet, Module, Op, Target, Value, Values};

/// The most parameters that SPIR-V allows.
const MOST_PARAMS: usize = 255;

/// What has become of a function's signature. The default is that of one which has kept it.
#[derive(Clone, Default)]
pub struct FlatSignature {
    /// For each of its old parameters, whether that has become its leaves.
    is_param_split: Vec<bool>,
    /// Whether it returns a struct of the leaves of its old result.
    returns_leaves: bool,
}

/// A variable that is passed in place of a pointer that has been split.
struct Temporary {
    variable: Value,
    original: SplitPointer,
}

impl Scalarizer<'_> {
    /// The functions whose signature may change.
    pub(super) fn functions_to_flatten(&mut self, target: &Target) -> Vec<Function> {
        let callbacks = callbacks(self.m);
        let exported: HashSet<Function> = self.m.exported_functions().into_iter().collect();
        let mut functions = self.m.functions().to_vec();
        functions.retain(|&function| {
            !exported.contains(&function)
                && !target.leaves.has_function(self.m, function)
                && !callbacks.contains(&function)
                && self.flat_param_count(function) <= MOST_PARAMS
        });
        functions
    }

    /// How many parameters a function would have if all of them were split.
    fn flat_param_count(&mut self, function: Function) -> usize {
        let mut count = 0;
        for param in self.m.copy_params(self.m.body(function)) {
            let ty = self.m.ty(param);
            let ty = self.m.pointee(ty).map_or(ty, |(_, pointee)| pointee);
            count += self.leaf_types(ty).len();
        }
        count
    }

    pub(super) fn flatten_signature(&mut self, function: Function) {
        let body = self.m.body(function);
        let mut params = Values::new();
        let mut is_param_split = Vec::new();
        for param in self.m.copy_params(body) {
            let replacements = if self.variables.contains(&param) {
                let types = self.leaf_pointer_types(param);
                let pointers = self.m.add_params(body, &types);
                self.record_split_variable(param, pointers.clone());
                pointers
            } else {
                self.split_param(body, param)
            };
            is_param_split.push(replacements[..] != [param]);
            params.extend(replacements);
        }
        self.m.set_params(body, &params);

        let return_type = self.m.ty(function.value());
        let leaf_types = self.leaf_types(return_type);
        let is_flat_already = *self.m.members(return_type) == *leaf_types;
        let returns_leaves = self.is_split(return_type) && !is_flat_already;
        if returns_leaves {
            let flat_type = plain_struct(self.m, &leaf_types);
            self.m.set_type(function.value(), flat_type);
            self.changed = true;
        }
        self.signatures.insert(function, FlatSignature { is_param_split, returns_leaves });
    }

    pub(super) fn visit_return(&mut self, inst: Value, function: Function) {
        if self.signatures.get(&function).is_some_and(|signature| signature.returns_leaves)
            && let &[result] = self.m.args(inst)
        {
            let leaves = self.leaves_of(result);
            let flat_type = self.m.ty(function.value());
            let flat = self.builder().inst(Op::Construct, flat_type, &leaves);
            self.m.set_args(inst, &[flat]);
        } else {
            self.use_whole_operands(inst);
        }
    }

    pub(super) fn visit_call(&mut self, call: Value) {
        let Some(Call { callee, arguments, .. }) = self.m.as_call(call) else { return };
        let arguments = Values::from_slice(arguments);
        let signature = self.signatures.get(&callee).cloned().unwrap_or_default();
        let mut operands = Values::from_slice(&[callee.value()]);
        let mut temporaries = Vec::new();
        for (index, argument) in arguments.into_iter().enumerate() {
            let is_param_split = signature.is_param_split.get(index) == Some(&true);
            match self.split_pointers.get(&argument).cloned() {
                Some(pointer) if is_param_split => operands.extend(pointer.into_leaf_pointers()),
                Some(pointer) => {
                    let temporary = self.copy_in(argument, pointer);
                    operands.push(temporary.variable);
                    temporaries.push(temporary);
                }
                None if is_param_split => operands.extend(self.leaves_of(argument)),
                None => operands.push(self.whole_of(argument)),
            }
        }
        if temporaries.is_empty() && !signature.returns_leaves {
            return self.m.set_args(call, &operands);
        }

        // Code must follow the call, so a new call goes before the insertion point.
        let return_type = self.m.ty(callee.value());
        let new_call = self.builder().inst(Op::Call, return_type, &operands);
        self.m.add_flags(new_call, self.m.flags(call));
        self.m.copy_metadata(call, new_call);
        for temporary in temporaries {
            self.copy_out(temporary);
        }
        if signature.returns_leaves {
            let count = self.m.members(return_type).len() as u32;
            let leaves = (0..count).map(|member| self.extract(new_call, member)).collect();
            self.replace_with_leaves(call, leaves);
        } else {
            self.m.replace(call, new_call);
        }
    }

    /// Copies what `argument` points to into a new variable. `original` is what it has become.
    fn copy_in(&mut self, argument: Value, original: SplitPointer) -> Temporary {
        let ty = self.m.pointee_of(argument);
        let leaves = self.load_split(&original, &[]);
        let value = self.put_together(ty, &leaves);
        let variable = self.builder().var(ty, None);
        self.builder().effect(Op::Store, &[variable, value]);
        Temporary { variable, original }
    }

    fn copy_out(&mut self, temporary: Temporary) {
        let value = self.builder().op(Op::Load, &[temporary.variable]);
        let leaves = self.take_apart(value);
        self.store_split(&temporary.original, &leaves, &[]);
    }
}

/// The functions that an opaque instruction names. It expects them to keep their signatures.
fn callbacks(m: &Module) -> HashSet<Function> {
    let mut callbacks = HashSet::default();
    for body in bodies(m) {
        m.walk(body, &mut |inst| {
            if m.op(inst) == Op::Opaque {
                callbacks.extend(m.args(inst).iter().filter_map(|&it| m.as_function(it)));
            }
        });
    }
    callbacks
}
