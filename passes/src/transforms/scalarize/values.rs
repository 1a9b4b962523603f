//! Takes a value apart into its leaves, and puts it together again. LLVM's Scalarizer calls these
//! scattering and gathering.
//!
//! A value whose type is not split is its own only leaf.

use super::Scalarizer;
use planish_ir::{Block, Flags, Op, Type, TypeKind, Value, Values};

/// The leaves that stand for a value.
pub struct SplitValue {
    pub leaves: Values,
    /// Whether the value itself is still there.
    pub is_whole_too: bool,
}

/// The list of leaves of a value that is not split.
pub fn single_leaf(value: Value) -> Values {
    Values::from_slice(&[value])
}

/// The value that such a list stands for.
pub fn only_leaf(leaves: &[Value]) -> Value {
    leaves[0]
}

impl Scalarizer<'_> {
    /// The leaves of an operand. A value that is still whole is taken apart once, where it is made,
    /// so that its leaves dominate all its users.
    pub(super) fn leaves_of(&mut self, value: Value) -> Values {
        if let Some(split) = self.split_values.get(&value) {
            return split.leaves.clone();
        }
        if let Some(anchor) = self.place_after_definition(value)
            && self.is_split(self.m.ty(value))
        {
            let leaves = self.inserting_before(anchor, |this| this.take_apart(value));
            let split = SplitValue { leaves: leaves.clone(), is_whole_too: true };
            self.split_values.insert(value, split);
            return leaves;
        }
        self.take_apart(value)
    }

    /// The instruction before which `value` can be taken apart for all its users. There is none for a
    /// specialization constant, which many functions may use.
    fn place_after_definition(&self, value: Value) -> Option<Value> {
        let m = &*self.m;
        if m.op(value) == Op::Param {
            m.first(m.param_block(value))
        } else if m.is_constant(value) {
            // Its leaves are constants too, so any place will do.
            Some(self.insertion_point)
        } else if m.is_placed(value) {
            m.after(value)
        } else {
            None
        }
    }

    /// An operand as one value. If it has been split, it is put together here.
    pub(super) fn whole_of(&mut self, value: Value) -> Value {
        match self.split_values.get(&value) {
            Some(SplitValue { leaves, is_whole_too: false }) => {
                self.put_together(self.m.ty(value), &leaves.clone())
            }
            _ => value,
        }
    }

    /// Removes `inst`, and has these leaves stand for it.
    pub(super) fn replace_with_leaves(&mut self, inst: Value, mut leaves: Values) {
        for leaf in &mut leaves {
            if self.m.needs_mark(inst, *leaf) {
                // The builder gives the copy the marks of the instruction that is being replaced.
                *leaf = self.builder().op(Op::Copy, &[*leaf]);
            }
        }
        if self.is_split(self.m.ty(inst)) {
            self.m.remove(inst);
            self.split_values.insert(inst, SplitValue { leaves, is_whole_too: false });
        } else {
            self.m.replace(inst, only_leaf(&leaves));
        }
        self.changed = true;
    }

    /// Gives the parameters that stand for `param`. The caller sets the block's list from them.
    pub(super) fn split_param(&mut self, block: Block, param: Value) -> Values {
        let ty = self.m.ty(param);
        if !self.is_split(ty) {
            return single_leaf(param);
        }
        let types = self.leaf_types(ty);
        let leaves = self.m.add_params(block, &types);
        self.inherit_metadata(param, &leaves);
        self.split_values.insert(param, SplitValue { leaves: leaves.clone(), is_whole_too: false });
        self.changed = true;
        leaves
    }

    /// Gives each leaf the flags and the decorations of `whole`, and its name with a number.
    pub(super) fn inherit_metadata(&mut self, whole: Value, leaves: &[Value]) {
        let name = self.m.name(whole).map(|name| name.into_owned());
        for (index, &leaf) in leaves.iter().enumerate() {
            self.m.add_flags(leaf, self.m.flags(whole) & Flags::INHERITED);
            self.m.copy_metadata(whole, leaf);
            if let Some(name) = &name {
                self.m.set_name(leaf, format!("{name}_{index}").as_bytes());
            }
        }
    }

    /// Takes a value apart at the insertion point.
    pub(super) fn take_apart(&mut self, value: Value) -> Values {
        let ty = self.m.ty(value);
        if !self.is_split(ty) {
            return single_leaf(value);
        }
        if matches!(self.m.op(value), Op::Null | Op::Undef) {
            return self.blank_leaves(value);
        }
        let mut parts = Vec::new();
        for index in 0..self.m.part_count(ty).unwrap_or(0) {
            let part = self.extract(value, index);
            parts.push(self.take_apart(part));
        }
        self.leaves_from_parts(ty, &parts)
    }

    /// Puts a value together at the insertion point.
    pub(super) fn put_together(&mut self, ty: Type, leaves: &[Value]) -> Value {
        if !self.is_split(ty) {
            return only_leaf(leaves);
        }
        let mut parts = Values::new();
        for (index, part_type) in (0..).zip(self.part_types(ty)) {
            let part_leaves = self.leaves_of_part(ty, leaves, index);
            parts.push(self.put_together(part_type, &part_leaves));
        }
        self.construct(ty, &parts)
    }

    /// The leaves of a zero or an undefined value, however large it is.
    pub(super) fn blank_leaves(&mut self, blank: Value) -> Values {
        let is_null = self.m.op(blank) == Op::Null;
        let mut leaves = Values::new();
        for &ty in self.leaf_types(self.m.ty(blank)).iter() {
            leaves.push(if is_null { self.m.null(ty) } else { self.m.undef(ty) });
        }
        leaves
    }

    /// The leaves of one part of the value of type `ty` that has these `leaves`.
    pub(super) fn leaves_of_part(&mut self, ty: Type, leaves: &[Value], index: u32) -> Values {
        if !self.is_split(ty) {
            let part = self.extract(only_leaf(leaves), index);
            return self.take_apart(part);
        }
        match self.leaf_range(ty, index) {
            Some(range) => leaves[range].into(),
            None => leaves.iter().map(|&array| self.extract(array, index)).collect(),
        }
    }

    /// The leaves of a value of a split type, from those of each of its parts.
    pub(super) fn leaves_from_parts(&mut self, ty: Type, parts: &[Values]) -> Values {
        if !matches!(self.m.kind(ty), TypeKind::Array { .. }) {
            return parts.iter().flatten().copied().collect();
        }
        let mut arrays = Values::new();
        for (index, &array_type) in self.leaf_types(ty).iter().enumerate() {
            let elements: Values = parts.iter().map(|part| part[index]).collect();
            arrays.push(self.construct(array_type, &elements));
        }
        arrays
    }

    /// An `extract`, or the part itself if `whole` is a constant.
    pub(super) fn extract(&mut self, whole: Value, index: u32) -> Value {
        self.m
            .constant_part(whole, index)
            .unwrap_or_else(|| self.builder().extract(whole, &[index]))
    }

    /// A `construct`, or a constant if all the parts are.
    fn construct(&mut self, ty: Type, parts: &[Value]) -> Value {
        if parts.iter().all(|&part| self.m.is_constant(part)) {
            self.m.composite(ty, parts)
        } else {
            self.builder().inst(Op::Construct, ty, parts)
        }
    }
}
