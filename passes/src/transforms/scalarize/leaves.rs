//! How a composite is laid out as leaves, and how a value goes from one form to the other.
//!
//! A leaf is a scalar, or an array of them. An array of composites becomes one array for each leaf of
//! its element, so `array<vec2<f32>, 8>` is two of `array<f32, 8>`. Its index may then stay dynamic.

use super::{Known, Scalarizer};
use planish_ir::{HashMap, Module, Op, Type, TypeKind, Value, Values};
use std::ops::Range;
use std::rc::Rc;

/// The most leaves of a type that is split.
const MOST_LEAVES: usize = 1024;

/// The most scalars of a value that is split. Putting one together takes an instruction for each.
const MOST_SCALARS: u64 = 16_384;

struct Split {
    types: Rc<[Type]>,
    /// Where the leaves of each member of a struct start.
    starts: Vec<usize>,
    /// It saturates, also where an array's length is a specialization constant.
    scalars: u64,
}

/// For each type that has been asked about: its split, or nothing if it is a leaf.
#[derive(Default)]
pub struct Leaves(HashMap<Type, Option<Rc<Split>>>);

impl Leaves {
    fn of(&mut self, m: &mut Module, ty: Type) -> Option<Rc<Split>> {
        if let Some(known) = self.0.get(&ty) {
            return known.clone();
        }
        let split =
            self.work_out(m, ty).filter(|split| (1..=MOST_LEAVES).contains(&split.types.len()));
        self.0.entry(ty).or_insert(split.map(Rc::new)).clone()
    }

    fn work_out(&mut self, m: &mut Module, ty: Type) -> Option<Split> {
        if let Some(lanes) = m.shape(ty).map(|shape| shape.lanes()) {
            let types = vec![m.lane_type(ty); lanes].into();
            return (lanes > 1).then_some(Split {
                types,
                starts: Vec::new(),
                scalars: lanes as u64,
            });
        }
        if !m.is_data(ty) || m.holds_pointer(ty) {
            return None;
        }
        if let TypeKind::Array { element, len, .. } = m.kind(ty) {
            let inner = self.of(m, element)?;
            let types = inner
                .types
                .iter()
                .map(|&element| m.intern(TypeKind::Array { element, len, stride: None }))
                .collect();
            let scalars =
                inner.scalars.saturating_mul(m.part_count(ty).map_or(u64::MAX, u64::from));
            return Some(Split { types, starts: Vec::new(), scalars });
        }
        let (mut types, mut starts, mut scalars) = (Vec::new(), Vec::new(), 0u64);
        for member in m.members(ty).to_vec().into_iter().take(MOST_LEAVES + 1) {
            let inner = self.of(m, member);
            starts.push(types.len());
            types.extend(inner.as_ref().map_or(&[member][..], |inner| &inner.types));
            scalars = scalars.saturating_add(inner.map_or(1, |inner| inner.scalars));
        }
        Some(Split { types: types.into(), starts, scalars })
    }
}

impl Scalarizer<'_> {
    /// Whether a variable of this type can be several.
    pub(super) fn has_leaves(&mut self, ty: Type) -> bool {
        self.leaves.of(self.m, ty).is_some()
    }

    /// Whether a value of this type is several.
    pub(super) fn is_split(&mut self, ty: Type) -> bool {
        self.leaves.of(self.m, ty).is_some_and(|split| split.scalars <= MOST_SCALARS)
    }

    pub(super) fn leaf_types(&mut self, ty: Type) -> Rc<[Type]> {
        self.leaves.of(self.m, ty).map_or_else(|| [ty].into(), |split| split.types.clone())
    }

    /// Which leaves of a vector, a matrix or a struct are those of one part. Each leaf of an array
    /// has something of every element, and so this gives nothing for one.
    pub(super) fn range(&mut self, ty: Type, index: u32) -> Option<Range<usize>> {
        let (split, index) = (self.leaves.of(self.m, ty)?, index as usize);
        match self.m.kind(ty) {
            TypeKind::Vector { len, .. } | TypeKind::Matrix { len, .. } => {
                let each = split.types.len() / usize::from(len);
                // The program is undefined past the end, so any part will do.
                let index = index.min(usize::from(len) - 1);
                Some(index * each..(index + 1) * each)
            }
            TypeKind::Struct(_) => Some(
                split.starts[index]
                    ..split.starts.get(index + 1).copied().unwrap_or(split.types.len()),
            ),
            _ => None,
        }
    }

    pub(super) fn part_types(&self, ty: Type) -> Vec<Type> {
        (0..self.m.part_count(ty).unwrap_or(0))
            .filter_map(|index| self.m.part_type(ty, index))
            .collect()
    }

    pub(super) fn extract(&mut self, whole: Value, index: u32) -> Value {
        self.m.constant_part(whole, index).unwrap_or_else(|| self.b().extract(whole, &[index]))
    }

    fn assemble(&mut self, ty: Type, parts: &[Value]) -> Value {
        match parts.iter().all(|&part| self.m.is_constant(part)) {
            true => self.m.composite(ty, parts),
            false => self.b().inst(Op::Construct, ty, parts),
        }
    }

    /// The leaves of one part of a value of type `ty`.
    pub(super) fn part(&mut self, ty: Type, leaves: &[Value], index: u32) -> Values {
        if !self.is_split(ty) {
            let part = self.extract(leaves[0], index);
            return self.take_apart(part);
        }
        match self.range(ty, index) {
            Some(range) => leaves[range].into(),
            None => leaves.iter().map(|&array| self.extract(array, index)).collect(),
        }
    }

    /// The leaves of a value of a split type, from those of each of its parts.
    pub(super) fn join(&mut self, ty: Type, parts: &[Values]) -> Values {
        if !matches!(self.m.kind(ty), TypeKind::Array { .. }) {
            return parts.iter().flatten().copied().collect();
        }
        let array = |(index, &leaf): (usize, &Type)| {
            (leaf, parts.iter().map(|part| part[index]).collect::<Values>())
        };
        self.leaf_types(ty)
            .iter()
            .enumerate()
            .map(array)
            .map(|(leaf, elements)| self.assemble(leaf, &elements))
            .collect()
    }

    /// Takes a value apart here.
    pub(super) fn take_apart(&mut self, value: Value) -> Values {
        let (ty, op) = (self.m.ty(value), self.m.op(value));
        if !self.is_split(ty) {
            return Values::from_slice(&[value]);
        }
        if matches!(op, Op::Null | Op::Undef) {
            return self.blank_leaves(value);
        }
        let count = self.m.part_count(ty).unwrap_or(0);
        let part = |index| {
            let part = self.extract(value, index);
            self.take_apart(part)
        };
        let parts: Vec<Values> = (0..count).map(part).collect();
        self.join(ty, &parts)
    }

    /// The leaves of a zero or an undefined value, however large it is.
    pub(super) fn blank_leaves(&mut self, blank: Value) -> Values {
        let is_null = self.m.op(blank) == Op::Null;
        self.leaf_types(self.m.ty(blank))
            .iter()
            .map(|&leaf| if is_null { self.m.null(leaf) } else { self.m.undef(leaf) })
            .collect()
    }

    /// Puts a value together here.
    pub(super) fn put_together(&mut self, ty: Type, leaves: &[Value]) -> Value {
        if !self.is_split(ty) {
            return leaves[0];
        }
        let types = self.part_types(ty);
        let part = |(index, part_type)| {
            let leaves = self.part(ty, leaves, index);
            self.put_together(part_type, &leaves)
        };
        let parts: Values = (0..).zip(types).map(part).collect();
        self.assemble(ty, &parts)
    }

    /// A value that is still whole is taken apart once, where it is made.
    pub(super) fn leaves_of(&mut self, value: Value) -> Values {
        if let Some(known) = self.known.get(&value) {
            return known.leaves.clone();
        }
        let m = &*self.m;
        let place = match m.op(value) {
            Op::Param => m.first(m.param_block(value)),
            _ if m.is_constant(value) => Some(self.at),
            _ => m.after(value).filter(|_| m.is_placed(value)),
        };
        // A specialization constant has no place in this function.
        let Some(place) = place.filter(|_| self.is_split(self.m.ty(value))) else {
            return self.take_apart(value);
        };
        let leaves = self.before(place, |this| this.take_apart(value));
        self.known.insert(value, Known { leaves: leaves.clone(), is_whole_too: true });
        leaves
    }

    pub(super) fn whole(&mut self, value: Value) -> Value {
        match self.known.get(&value).filter(|known| !known.is_whole_too) {
            Some(known) => self.put_together(self.m.ty(value), &known.leaves.clone()),
            None => value,
        }
    }
}
