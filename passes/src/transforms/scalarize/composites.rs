//! The ops that only move parts. Most leave no instruction behind.

use super::{Known, Scalarizer};
use planish_ir::{Op, Type, Value, Values};

impl Scalarizer<'_> {
    /// The leaves of the result, if `inst` is such an op and is to go.
    pub(super) fn composite(&mut self, inst: Value, args: &[Value]) -> Option<Values> {
        let (op, ty) = (self.m.op(inst), self.m.ty(inst));
        let words = |this: &Self, literals: &[Value]| {
            literals.iter().map(|&literal| this.m.word(literal)).collect::<Vec<u32>>()
        };
        match (op, args) {
            (Op::Extract, &[whole, ref path @ ..]) => {
                // What is still whole can give its part itself.
                let is_apart = (self.m.is_constant(whole) && self.is_split(self.m.ty(whole)))
                    || self
                        .known
                        .get(&whole)
                        .is_some_and(|known| !known.is_whole_too || self.spare.contains(&whole));
                let (mut ty, mut leaves) =
                    (self.m.ty(whole), is_apart.then(|| self.leaves_of(whole))?);
                for index in words(self, path) {
                    (leaves, ty) = (self.part(ty, &leaves, index), self.m.part_type(ty, index)?);
                }
                Some(leaves)
            }
            (Op::ExtractLane, &[vector, index]) if self.splits_dynamic => {
                let lanes = self.leaves_of(vector);
                let choose = |so_far, (number, &lane)| {
                    let is_it = self.equals(index, number);
                    self.b().op(Op::Select, &[is_it, lane, so_far])
                };
                Some(Values::from_slice(&[(0..).zip(&lanes).skip(1).fold(lanes[0], choose)]))
            }
            _ if !self.is_split(ty) => None,
            (Op::Construct, _) => {
                let parts: Vec<Values> = args.iter().map(|&arg| self.leaves_of(arg)).collect();
                let leaves = self.join(ty, &parts);
                if leaves[..] != *args {
                    return Some(leaves);
                }
                // It is just what would be made for an instruction that needs the whole.
                self.known.insert(inst, Known { leaves, is_whole_too: true });
                self.spare.insert(inst);
                None
            }
            (Op::Copy, &[x]) => Some(self.leaves_of(x)),
            (Op::CopyLogical, &[x]) if self.is_split(self.m.ty(x)) => {
                let pairs = self.leaves_of(x).into_iter().zip(self.leaf_types(ty).to_vec());
                Some(
                    pairs
                        .map(|(leaf, ty)| {
                            if self.m.ty(leaf) == ty {
                                leaf
                            } else {
                                self.b().inst(op, ty, &[leaf])
                            }
                        })
                        .collect(),
                )
            }
            (Op::Insert, &[part, whole, ref path @ ..]) => {
                let (part, leaves, path) =
                    (self.leaves_of(part), self.leaves_of(whole), words(self, path));
                self.insert(ty, leaves, &path, part)
            }
            (Op::InsertLane, &[vector, part, index]) if self.splits_dynamic => {
                let lanes = (0..).zip(self.leaves_of(vector));
                let choose = |(number, lane)| {
                    let is_it = self.equals(index, number);
                    self.b().op(Op::Select, &[is_it, part, lane])
                };
                Some(lanes.map(choose).collect())
            }
            (Op::Shuffle, &[a, b, ref picks @ ..]) => {
                let (lanes, lane) =
                    ([self.leaves_of(a), self.leaves_of(b)].concat(), self.m.lane_type(ty));
                Some(
                    words(self, picks)
                        .into_iter()
                        .map(|pick| {
                            lanes.get(pick as usize).copied().unwrap_or_else(|| self.m.undef(lane))
                        })
                        .collect(),
                )
            }
            _ => None,
        }
    }

    pub(super) fn equals(&mut self, index: Value, number: u64) -> Value {
        let number = self.m.scalar(self.m.ty(index), number);
        self.b().op(Op::IEq, &[index, number])
    }

    fn insert(
        &mut self,
        ty: Type,
        mut leaves: Values,
        path: &[u32],
        part: Values,
    ) -> Option<Values> {
        let Some((&index, rest)) = path.split_first() else { return Some(part) };
        let part_type = self.m.part_type(ty, index)?;
        let old = if rest.is_empty() { Values::new() } else { self.part(ty, &leaves, index) };
        let mut new = self.insert(part_type, old, rest, part)?;
        if !self.is_split(ty) {
            new = Values::from_slice(&[self.put_together(part_type, &new)]);
        }
        match self.range(ty, index) {
            Some(range) => leaves[range].copy_from_slice(&new),
            None => leaves
                .iter_mut()
                .zip(new)
                .for_each(|(array, element)| *array = self.b().insert(element, *array, &[index])),
        }
        Some(leaves)
    }
}
