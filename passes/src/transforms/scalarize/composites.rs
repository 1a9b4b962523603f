//! The ops that only move parts. They rearrange lists of leaves, and most leave no instruction behind.

use super::Scalarizer;
use super::values::{SplitValue, single_leaf};
use planish_ir::{Op, Type, Value, Values};

impl Scalarizer<'_> {
    /// The leaves of the result, if `inst` is such an op and is to go.
    pub(super) fn split_composite_op(&mut self, inst: Value, operands: &[Value]) -> Option<Values> {
        let ty = self.m.ty(inst);
        match (self.m.op(inst), operands) {
            (Op::Extract, &[composite, ref path @ ..]) => self.split_extract(composite, path),
            (Op::ExtractLane, &[vector, index]) if self.splits_dynamic_indices => {
                self.split_extract_lane(vector, index)
            }
            _ if !self.is_split(ty) => None,
            (Op::Construct, parts) => self.split_construct(inst, parts),
            (Op::Copy, &[source]) => Some(self.leaves_of(source)),
            (Op::CopyLogical, &[source]) if self.is_split(self.m.ty(source)) => {
                Some(self.split_copy_logical(ty, source))
            }
            (Op::Insert, &[part, composite, ref path @ ..]) => {
                let part = self.leaves_of(part);
                let composite = self.leaves_of(composite);
                self.insert_leaves(ty, composite, path, part)
            }
            (Op::InsertLane, &[vector, part, index]) if self.splits_dynamic_indices => {
                Some(self.split_insert_lane(vector, part, index))
            }
            (Op::Shuffle, &[first, second, ref picks @ ..]) => {
                Some(self.split_shuffle(ty, first, second, picks))
            }
            _ => None,
        }
    }

    /// `index == number`
    pub(super) fn index_equals(&mut self, index: Value, number: u64) -> Value {
        let number = self.m.scalar(self.m.ty(index), number);
        self.builder().op(Op::IEq, &[index, number])
    }

    fn split_extract(&mut self, composite: Value, path: &[Value]) -> Option<Values> {
        let mut ty = self.m.ty(composite);
        let is_split_constant = self.m.is_constant(composite) && self.is_split(ty);
        let is_going = self.split_values.get(&composite).is_some_and(|split| {
            !split.is_whole_too || self.reusable_constructs.contains(&composite)
        });
        // A composite that stays whole can give its part itself.
        if !is_split_constant && !is_going {
            return None;
        }
        let mut leaves = self.leaves_of(composite);
        for &literal in path {
            let index = self.m.word(literal);
            leaves = self.leaves_of_part(ty, &leaves, index);
            ty = self.m.part_type(ty, index)?;
        }
        Some(leaves)
    }

    /// A chain of selects picks the lane.
    fn split_extract_lane(&mut self, vector: Value, index: Value) -> Option<Values> {
        let lanes = self.leaves_of(vector);
        let (&first, others) = lanes.split_first()?;
        let mut picked = first;
        for (number, &lane) in (1..).zip(others) {
            let is_picked = self.index_equals(index, number);
            picked = self.builder().op(Op::Select, &[is_picked, lane, picked]);
        }
        Some(single_leaf(picked))
    }

    /// Each lane is a select between the new part and what it was.
    fn split_insert_lane(&mut self, vector: Value, part: Value, index: Value) -> Values {
        let mut lanes = self.leaves_of(vector);
        for (number, lane) in (0..).zip(&mut lanes) {
            let is_picked = self.index_equals(index, number);
            *lane = self.builder().op(Op::Select, &[is_picked, part, *lane]);
        }
        lanes
    }

    fn split_construct(&mut self, inst: Value, parts: &[Value]) -> Option<Values> {
        let leaves_of_parts: Vec<Values> = parts.iter().map(|&part| self.leaves_of(part)).collect();
        let leaves = self.leaves_from_parts(self.m.ty(inst), &leaves_of_parts);
        if leaves[..] != *parts {
            return Some(leaves);
        }
        // It is just what would be made for an instruction that needs the whole.
        self.split_values.insert(inst, SplitValue { leaves, is_whole_too: true });
        self.reusable_constructs.insert(inst);
        None
    }

    /// Only a leaf that is still a composite can differ between the two types.
    fn split_copy_logical(&mut self, ty: Type, source: Value) -> Values {
        let mut leaves = self.leaves_of(source);
        for (leaf, &leaf_type) in leaves.iter_mut().zip(self.leaf_types(ty).iter()) {
            if self.m.ty(*leaf) != leaf_type {
                *leaf = self.builder().inst(Op::CopyLogical, leaf_type, &[*leaf]);
            }
        }
        leaves
    }

    fn split_shuffle(&mut self, ty: Type, first: Value, second: Value, picks: &[Value]) -> Values {
        let mut sources = self.leaves_of(first);
        sources.extend(self.leaves_of(second));
        let mut lanes = Values::new();
        for &pick in picks {
            lanes.push(match sources.get(self.m.word(pick) as usize) {
                Some(&lane) => lane,
                None => self.m.undef(self.m.lane_type(ty)),
            });
        }
        lanes
    }

    /// The `leaves` of a value of type `ty`, with those of `part` at the literal indices `path`.
    fn insert_leaves(
        &mut self,
        ty: Type,
        mut leaves: Values,
        path: &[Value],
        part: Values,
    ) -> Option<Values> {
        let Some((&literal, deeper)) = path.split_first() else { return Some(part) };
        let index = self.m.word(literal);
        let child_type = self.m.part_type(ty, index)?;
        let mut child = part;
        if !deeper.is_empty() {
            let old_child = self.leaves_of_part(ty, &leaves, index);
            child = self.insert_leaves(child_type, old_child, deeper, child)?;
        }
        if !self.is_split(ty) {
            child = single_leaf(self.put_together(child_type, &child));
        }
        match self.leaf_range(ty, index) {
            Some(range) => leaves[range].copy_from_slice(&child),
            None => {
                for (array, element) in leaves.iter_mut().zip(child) {
                    *array = self.builder().insert(element, *array, &[index]);
                }
            }
        }
        Some(leaves)
    }
}
