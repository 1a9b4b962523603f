//! Escape analysis: which variables and pointer parameters can become one for each leaf.
//!
//! Call those the roots. A root can be split if every pointer that would become several is only
//! loaded, stored, indexed or passed to a call. A call ties its argument's root to the parameter:
//! either both are split or neither is, unless a copy can be passed in place of the argument. The
//! search is optimistic, and drops roots until every call agrees.

use super::Scalarizer;
use crate::analysis::memory::{self, MemoryScope};
use crate::utils::all_instructions;
use bumpalo::Bump;
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::views::Call;
use planish_ir::{Function, HashMap, HashSet, Op, Value, Values};

/// A pointer that would become several, if its root were split.
#[derive(Clone, Copy)]
struct DerivedPointer {
    root: Value,
    /// Whether it has picked a lane or a column by an index that is no constant.
    is_dynamic: bool,
}

/// Such a pointer that a call passes.
struct PointerArgument {
    root: Value,
    param: Value,
    /// Whether a copy could be passed in its place.
    is_copyable: bool,
}

#[derive(Default)]
struct PointerUses {
    derived: HashMap<Value, DerivedPointer>,
    /// The roots that have a use which cannot be rewritten.
    escaping: HashSet<Value>,
    /// The roots that are used in part. One that is not is as good as the copy would be.
    indexed: HashSet<Value>,
    arguments: Vec<PointerArgument>,
}

impl PointerUses {
    /// Drops roots from `split` until each argument and its parameter agree.
    fn reconcile_calls(&self, split: &mut HashSet<Value>) {
        loop {
            let count = split.len();
            for PointerArgument { root, param, is_copyable } in &self.arguments {
                let is_worth_a_copy = *is_copyable && self.indexed.contains(root);
                if !split.contains(root) {
                    split.remove(param);
                } else if !split.contains(param) && !is_worth_a_copy {
                    split.remove(root);
                }
            }
            if split.len() == count {
                return;
            }
        }
    }
}

impl Scalarizer<'_> {
    /// The roots to split. `functions` are those whose signatures may change.
    pub(super) fn splittable_variables(
        &mut self,
        functions: &[Function],
        scratch: &Bump,
    ) -> HashSet<Value> {
        let instructions = all_instructions(self.m, scratch);
        let mut roots = Vec::new();
        for &function in functions {
            roots.extend_from_slice(self.m.params(self.m.body(function)));
        }
        let declarations = self.m.globals().iter().chain(&instructions);
        roots.extend(declarations.filter(|&&it| matches!(self.m.op(it), Op::Global | Op::Var)));
        roots.retain(|&root| self.is_candidate(root));

        let mut uses = PointerUses::default();
        for &global in self.m.globals() {
            uses.escaping.extend(self.m.args(global));
        }
        for &root in &roots {
            uses.derived.insert(root, DerivedPointer { root, is_dynamic: false });
        }
        for &inst in &instructions {
            self.record_uses(inst, &mut uses);
        }

        let mut split = roots.into_iter().filter(|root| !uses.escaping.contains(root)).collect();
        uses.reconcile_calls(&mut split);
        split
    }

    fn is_candidate(&mut self, root: Value) -> bool {
        use StorageClass::{Function, Private, Workgroup};
        let ty = self.m.pointee_of(root);
        let has_free_layout = matches!(self.m.class_of(root), Some(Function | Private | Workgroup))
            && !self.m.has_decoration(ty, Decoration::Block)
            && !self.m.has_decoration(root, Decoration::LinkageAttributes);
        let can_split_initializer = match self.m.initializer(root).map(|it| self.m.op(it)) {
            None | Some(Op::Null | Op::Undef) => true,
            Some(Op::Composite) => self.is_split(ty),
            Some(_) => false,
        };
        has_free_layout && can_split_initializer && self.has_leaves(ty)
    }

    fn record_uses(&mut self, inst: Value, uses: &mut PointerUses) {
        if let Some(Call { callee, arguments, .. }) = self.m.as_call(inst) {
            let arguments = Values::from_slice(arguments);
            return self.record_call(callee, &arguments, uses);
        }
        let operands = self.m.copy_args(inst);
        let mut escaping = &operands[..];
        if let [pointer, ref others @ ..] = operands[..]
            && let Some(&derived) = uses.derived.get(&pointer)
        {
            let can_be_rewritten = match self.m.op(inst) {
                // A dynamic index becomes an access of every lane that it might pick.
                Op::Load | Op::Store
                    if derived.is_dynamic
                        && memory::scope(self.m, inst) == MemoryScope::Volatile =>
                {
                    false
                }
                Op::Load | Op::Store => self.can_load_and_store(pointer),
                Op::Access | Op::Copy => self.record_access(inst, pointer, others, derived, uses),
                _ => false,
            };
            if can_be_rewritten {
                escaping = others;
            }
        }
        for operand in escaping {
            if let Some(derived) = uses.derived.get(operand) {
                uses.escaping.insert(derived.root);
            }
        }
    }

    /// Records an access chain from `base`, which is `derived`. Says whether it can be rewritten.
    fn record_access(
        &mut self,
        access: Value,
        base: Value,
        indices: &[Value],
        derived: DerivedPointer,
        uses: &mut PointerUses,
    ) -> bool {
        uses.indexed.insert(derived.root);
        let steps = self.steps_to_leaf(base, indices);
        let picks_dynamically = steps
            .iter()
            .any(|step| !step.is_into_array(self.m) && self.m.index_value(step.index).is_none());
        let is_dynamic = derived.is_dynamic || picks_dynamically;
        if is_dynamic || self.spans_leaves(access, indices, &steps) {
            uses.derived.insert(access, DerivedPointer { root: derived.root, is_dynamic });
        }
        self.splits_dynamic_indices || !picks_dynamically
    }

    fn record_call(&mut self, callee: Function, arguments: &[Value], uses: &mut PointerUses) {
        let params = self.m.copy_params(self.m.body(callee));
        for (&argument, param) in arguments.iter().zip(params) {
            let Some(&DerivedPointer { root, is_dynamic }) = uses.derived.get(&argument) else {
                uses.escaping.insert(param);
                continue;
            };
            if is_dynamic {
                uses.escaping.insert(param);
            }
            // The callee must have no other way to the variable, or it could tell the copy from it.
            let aliases = arguments.iter().filter(|&&other| self.m.root_of(other) == root).count();
            let is_copyable =
                self.can_load_and_store(argument) && aliases == 1 && self.m.op(root) == Op::Var;
            uses.arguments.push(PointerArgument { root, param, is_copyable });
        }
    }

    /// Whether what `pointer` points to has the same leaves as a value as it has in memory.
    fn can_load_and_store(&mut self, pointer: Value) -> bool {
        let ty = self.m.pointee_of(pointer);
        self.is_split(ty) || !self.has_leaves(ty)
    }
}
