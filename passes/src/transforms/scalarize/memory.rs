//! Variables, access chains, loads and stores.
//!
//! A variable of the shader's own becomes one for each leaf. A buffer keeps its layout, and is read
//! and written leaf by leaf. A stage's inputs and outputs stay whole.

use super::Scalarizer;
use super::layout::Step;
use super::values::{only_leaf, single_leaf};
use crate::utils::build::{access_chain, conjunction};
use crate::utils::types::lane_width;
use planish_ir::spirv::{MemoryAccess, StorageClass};
use planish_ir::{Builder, Flags, Op, Type, Value, Values};

/// What a pointer into a split variable has become. It has one alternative, unless it has picked a
/// lane or a column by an index that is no constant: then it has one for each.
#[derive(Clone)]
pub struct SplitPointer(Vec<Alternative>);

/// One thing that a pointer may point to.
#[derive(Clone)]
struct Alternative {
    /// When it does. With no condition, it always does.
    condition: Option<Value>,
    /// A pointer to each leaf.
    pointers: Values,
}

impl SplitPointer {
    /// A pointer to each leaf, where there is only one alternative.
    pub fn into_leaf_pointers(self) -> impl Iterator<Item = Value> {
        self.0.into_iter().flat_map(|alternative| alternative.pointers)
    }
}

/// A load or a store of a composite in memory that keeps its layout, as it goes from leaf to leaf.
struct BufferAccess<'a> {
    base: Value,
    /// The indices from `base` to the part that is being accessed.
    path: Values,
    memory_operands: &'a [Value],
}

impl Scalarizer<'_> {
    /// Builds what replaces `inst`, and says whether it is an instruction on memory that has any.
    pub(super) fn split_memory_op(&mut self, inst: Value, operands: &[Value]) -> bool {
        match (self.m.op(inst), operands) {
            (Op::Var, _) if self.variables.contains(&inst) => self.split_variable(inst),
            (Op::Access | Op::Copy, &[base, ref indices @ ..])
                if let Some(split_base) = self.split_pointers.get(&base).cloned() =>
            {
                let steps = self.steps_to_leaf(base, indices);
                self.split_access(inst, split_base, indices, &steps);
            }
            (Op::Load, &[pointer, ref memory_operands @ ..]) => {
                let leaves = if let Some(split) = self.split_pointers.get(&pointer).cloned() {
                    self.load_split(&split, memory_operands)
                } else if self.is_accessed_by_leaves(pointer) {
                    let path = Values::new();
                    let mut access = BufferAccess { base: pointer, path, memory_operands };
                    self.load_from_buffer(&mut access, self.m.ty(inst))
                } else {
                    return false;
                };
                self.replace_with_leaves(inst, leaves);
            }
            (Op::Store, &[pointer, value, ref memory_operands @ ..]) => {
                if let Some(split) = self.split_pointers.get(&pointer).cloned() {
                    let leaves = self.leaves_of(value);
                    self.store_split(&split, &leaves, memory_operands);
                } else if self.is_accessed_by_leaves(pointer) {
                    let leaves = self.leaves_of(value);
                    let path = Values::new();
                    let mut access = BufferAccess { base: pointer, path, memory_operands };
                    self.store_to_buffer(&mut access, self.m.ty(value), &leaves);
                } else {
                    return false;
                }
            }
            _ => return false,
        }
        true
    }

    pub(super) fn split_globals(&mut self) {
        for global in self.m.globals().to_vec() {
            if self.variables.contains(&global) {
                self.split_variable(global);
            }
        }
        self.m.retain_globals(|global| !self.variables.contains(&global));
    }

    /// Declares a local or a global for each leaf of one.
    fn split_variable(&mut self, variable: Value) {
        let initializers = match self.m.initializer(variable) {
            Some(composite) if self.m.op(composite) == Op::Composite => self.leaves_of(composite),
            Some(blank) => self.blank_leaves(blank),
            None => Values::new(),
        };
        let mut pointers = Values::new();
        for (index, ty) in self.leaf_pointer_types(variable).into_iter().enumerate() {
            let initializer = initializers.get(index).copied();
            pointers.push(match self.m.op(variable) {
                Op::Global => self.m.add_global(Op::Global, ty, initializer.as_slice()),
                _ => self.builder().inst(Op::Var, ty, initializer.as_slice()),
            });
        }
        self.record_split_variable(variable, pointers);
    }

    /// Has `pointers` stand for a variable or a pointer parameter.
    pub(super) fn record_split_variable(&mut self, variable: Value, pointers: Values) {
        self.inherit_metadata(variable, &pointers);
        let only = Alternative { condition: None, pointers };
        self.split_pointers.insert(variable, SplitPointer(vec![only]));
        self.changed = true;
    }

    /// The type of a pointer to each leaf of what `pointer` points to.
    pub(super) fn leaf_pointer_types(&mut self, pointer: Value) -> Vec<Type> {
        let class = self.m.class_of(pointer).unwrap_or(StorageClass::Function);
        let leaf_types = self.leaf_types(self.m.pointee_of(pointer));
        leaf_types.iter().map(|&leaf| self.m.pointer(class, leaf)).collect()
    }

    /// Works out what an access chain from a split pointer points to. Some of its `indices` pick
    /// among the leaves, and the others become an access chain into each leaf that is left.
    fn split_access(&mut self, inst: Value, base: SplitPointer, indices: &[Value], steps: &[Step]) {
        let SplitPointer(mut alternatives) = base;
        let mut inner_indices = Values::new();
        for &step in steps {
            if step.is_into_array(self.m) {
                inner_indices.push(step.index);
            } else {
                alternatives = self.pick_leaves(&alternatives, step);
            }
        }
        inner_indices.extend_from_slice(&indices[steps.len()..]);
        if !inner_indices.is_empty() {
            for pointer in alternatives.iter_mut().flat_map(|it| &mut it.pointers) {
                *pointer = access_chain(&mut self.builder(), *pointer, &inner_indices);
            }
        }
        if !self.spans_leaves(inst, indices, steps)
            && let [only] = &alternatives[..]
        {
            self.m.replace(inst, only_leaf(&only.pointers));
        } else {
            self.split_pointers.insert(inst, SplitPointer(alternatives));
        }
    }

    /// Narrows each alternative to the leaves of the lane, the column or the member that `step` picks.
    /// An index that is no constant multiplies the alternatives.
    fn pick_leaves(&mut self, alternatives: &[Alternative], step: Step) -> Vec<Alternative> {
        let constant = self.m.index_value(step.index);
        let possible_parts = match constant {
            Some(part) => part..=part,
            None => 0..=self.m.part_count(step.composite).unwrap_or(1) - 1,
        };
        let mut narrowed = Vec::new();
        for part in possible_parts {
            let range = self.leaf_range(step.composite, part).unwrap_or_default();
            let is_picked = constant.is_none().then(|| self.index_equals(step.index, part.into()));
            for alternative in alternatives {
                narrowed.push(Alternative {
                    condition: conjunction(&mut self.builder(), alternative.condition, is_picked),
                    pointers: alternative.pointers[range.clone()].into(),
                });
            }
        }
        narrowed
    }

    /// Loads every alternative, and selects among them.
    pub(super) fn load_split(
        &mut self,
        pointer: &SplitPointer,
        memory_operands: &[Value],
    ) -> Values {
        let mut leaves = Values::new();
        for Alternative { condition, pointers } in &pointer.0 {
            let mut loaded: Values =
                pointers.iter().map(|&it| self.load_leaf(it, memory_operands)).collect();
            if let Some(condition) = *condition {
                // The first alternative has nothing to be selected against.
                for (new, &earlier) in loaded.iter_mut().zip(&leaves) {
                    *new = self.builder().op(Op::Select, &[condition, *new, earlier]);
                }
            }
            leaves = loaded;
        }
        leaves
    }

    /// Stores to every alternative. One that is not chosen gets back what it held.
    pub(super) fn store_split(
        &mut self,
        pointer: &SplitPointer,
        leaves: &[Value],
        memory_operands: &[Value],
    ) {
        for Alternative { condition, pointers } in &pointer.0 {
            let is_shared = |&it: &Value| self.m.class_of(it) == Some(StorageClass::Workgroup);
            match *condition {
                None => self.store_leaves(pointers, leaves, memory_operands),
                // Another invocation may be writing the lanes that are not chosen.
                Some(condition) if pointers.iter().any(is_shared) => {
                    let (branch, [then, otherwise]) = self.builder().if_else(condition);
                    let end_of_then = Builder::at_end(self.m, then).exit(branch, &[]);
                    Builder::at_end(self.m, otherwise).exit(branch, &[]);
                    self.inserting_before(end_of_then, |this| {
                        this.store_leaves(pointers, leaves, memory_operands);
                    });
                }
                Some(condition) => {
                    for (&pointer, &leaf) in pointers.iter().zip(leaves) {
                        let old = self.load_leaf(pointer, &[]);
                        let value = self.builder().op(Op::Select, &[condition, leaf, old]);
                        self.store_leaf(pointer, value, memory_operands);
                    }
                }
            }
        }
    }

    /// Whether memory that keeps its layout is read and written leaf by leaf. It must be where the
    /// module can only load, store and convert its type, and so cannot put a vector together.
    fn is_accessed_by_leaves(&mut self, pointer: Value) -> bool {
        use StorageClass::*;
        let ty = self.m.pointee_of(pointer);
        let is_buffer = matches!(
            self.m.class_of(pointer),
            Some(Uniform | PushConstant | StorageBuffer | PhysicalStorageBuffer | Workgroup)
        );
        self.is_split(ty) && ((is_buffer && self.splits_memory) || !self.m.is_data(ty))
    }

    /// The leaves of the part, of type `ty`, that `access` has come to.
    fn load_from_buffer(&mut self, access: &mut BufferAccess, ty: Type) -> Values {
        if !self.is_split(ty) {
            let pointer = self.pointer_into_buffer(access);
            return single_leaf(self.load_leaf(pointer, access.memory_operands));
        }
        let mut parts = Vec::new();
        for (index, part_type) in (0..).zip(self.part_types(ty)) {
            access.path.push(self.m.u32(index));
            parts.push(self.load_from_buffer(access, part_type));
            access.path.pop();
        }
        self.leaves_from_parts(ty, &parts)
    }

    fn store_to_buffer(&mut self, access: &mut BufferAccess, ty: Type, leaves: &[Value]) {
        if !self.is_split(ty) {
            let pointer = self.pointer_into_buffer(access);
            return self.store_leaf(pointer, only_leaf(leaves), access.memory_operands);
        }
        for (index, part_type) in (0..).zip(self.part_types(ty)) {
            let part_leaves = self.leaves_of_part(ty, leaves, index);
            access.path.push(self.m.u32(index));
            self.store_to_buffer(access, part_type, &part_leaves);
            access.path.pop();
        }
    }

    fn pointer_into_buffer(&mut self, access: &BufferAccess) -> Value {
        let pointer = access_chain(&mut self.builder(), access.base, &access.path);
        self.m.add_flags(pointer, self.m.flags(access.base) & Flags::NON_UNIFORM);
        pointer
    }

    fn load_leaf(&mut self, pointer: Value, memory_operands: &[Value]) -> Value {
        let mut operands = Values::from_slice(&[pointer]);
        operands.extend(self.aligned_for_leaf(pointer, memory_operands));
        self.builder().op(Op::Load, &operands)
    }

    fn store_leaf(&mut self, pointer: Value, value: Value, memory_operands: &[Value]) {
        let mut operands = Values::from_slice(&[pointer, value]);
        operands.extend(self.aligned_for_leaf(pointer, memory_operands));
        self.builder().effect(Op::Store, &operands);
    }

    fn store_leaves(&mut self, pointers: &[Value], leaves: &[Value], memory_operands: &[Value]) {
        for (&pointer, &leaf) in pointers.iter().zip(leaves) {
            self.store_leaf(pointer, leaf, memory_operands);
        }
    }

    /// The memory operands of a whole access, for one leaf. That is aligned only as its scalar is.
    fn aligned_for_leaf(&mut self, pointer: Value, memory_operands: &[Value]) -> Values {
        let mut operands = Values::from_slice(memory_operands);
        if let [mask, alignment, ..] = &mut operands[..]
            && self.m.word(*mask) & MemoryAccess::ALIGNED.bits() != 0
        {
            let scalar = self.m.innermost_element(self.m.pointee_of(pointer));
            let size = u32::from(lane_width(self.m, scalar).div_ceil(8));
            *alignment = self.m.literal(self.m.word(*alignment).min(size));
        }
        operands
    }
}
