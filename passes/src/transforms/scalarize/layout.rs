//! How a composite type is laid out as leaves.
//!
//! A leaf is a scalar, an array of scalars, or any other type that is not split. The leaves of a
//! vector, a matrix or a struct are those of its parts, in order. An array of composites becomes one
//! array for each leaf of its element, so `array<vec2<f32>, 8>` is two of `array<f32, 8>`. Its index
//! may then stay dynamic.

use super::Scalarizer;
use crate::utils::types::indexed_type;
use planish_ir::{HashMap, Module, Type, TypeKind, Value};
use std::ops::Range;
use std::rc::Rc;

/// The most leaves of a type that is split.
const MOST_LEAVES: usize = 1024;

/// The most scalars of a value that is split. Putting one together takes an instruction for each.
const MOST_SCALARS: u64 = 16_384;

struct Layout {
    leaf_types: Rc<[Type]>,
    /// For a struct, where the leaves of each member start.
    member_starts: Vec<usize>,
    /// It saturates, also where an array's length is a specialization constant.
    scalar_count: u64,
}

/// The layout of each type that has been asked about. One that is a leaf itself has none.
#[derive(Default)]
pub struct Layouts(HashMap<Type, Option<Rc<Layout>>>);

impl Layouts {
    fn of(&mut self, m: &mut Module, ty: Type) -> Option<Rc<Layout>> {
        if let Some(known) = self.0.get(&ty) {
            return known.clone();
        }
        let layout = self.lay_out(m, ty);
        let layout = layout.filter(|it| (1..=MOST_LEAVES).contains(&it.leaf_types.len()));
        self.0.entry(ty).or_insert(layout.map(Rc::new)).clone()
    }

    fn lay_out(&mut self, m: &mut Module, ty: Type) -> Option<Layout> {
        if let Some(shape) = m.shape(ty) {
            let lanes = shape.lanes();
            return (lanes > 1).then(|| Layout {
                leaf_types: vec![m.lane_type(ty); lanes].into(),
                member_starts: Vec::new(),
                scalar_count: lanes as u64,
            });
        }
        if !m.is_data(ty) || m.holds_pointer(ty) {
            return None;
        }
        let TypeKind::Array { element, len, .. } = m.kind(ty) else {
            return Some(self.lay_out_struct(m, ty));
        };
        let of_element = self.of(m, element)?;
        let element_count = m.part_count(ty).map_or(u64::MAX, u64::from);
        let array_of = |&element: &Type| m.intern(TypeKind::Array { element, len, stride: None });
        Some(Layout {
            leaf_types: of_element.leaf_types.iter().map(array_of).collect(),
            member_starts: Vec::new(),
            scalar_count: of_element.scalar_count.saturating_mul(element_count),
        })
    }

    fn lay_out_struct(&mut self, m: &mut Module, ty: Type) -> Layout {
        let mut leaf_types = Vec::new();
        let mut member_starts = Vec::new();
        let mut scalar_count: u64 = 0;
        // So many members are enough to show that there are too many leaves.
        let members: Vec<Type> = m.members(ty).iter().copied().take(MOST_LEAVES + 1).collect();
        for member in members {
            member_starts.push(leaf_types.len());
            match self.of(m, member) {
                Some(layout) => {
                    leaf_types.extend_from_slice(&layout.leaf_types);
                    scalar_count = scalar_count.saturating_add(layout.scalar_count);
                }
                None => {
                    leaf_types.push(member);
                    scalar_count = scalar_count.saturating_add(1);
                }
            }
        }
        Layout { leaf_types: leaf_types.into(), member_starts, scalar_count }
    }
}

/// One index of an access chain, and the composite that it picks a part of.
#[derive(Clone, Copy)]
pub struct Step {
    pub composite: Type,
    pub index: Value,
}

impl Step {
    /// An index into an array applies to each of its leaves. Any other picks some of the leaves.
    pub fn is_into_array(self, m: &Module) -> bool {
        matches!(m.kind(self.composite), TypeKind::Array { .. })
    }
}

impl Scalarizer<'_> {
    /// Whether a variable of this type can become several.
    pub(super) fn has_leaves(&mut self, ty: Type) -> bool {
        self.layouts.of(self.m, ty).is_some()
    }

    /// Whether a value of this type becomes several.
    pub(super) fn is_split(&mut self, ty: Type) -> bool {
        self.layouts.of(self.m, ty).is_some_and(|layout| layout.scalar_count <= MOST_SCALARS)
    }

    pub(super) fn leaf_types(&mut self, ty: Type) -> Rc<[Type]> {
        match self.layouts.of(self.m, ty) {
            Some(layout) => layout.leaf_types.clone(),
            None => [ty].into(),
        }
    }

    pub(super) fn part_types(&self, ty: Type) -> Vec<Type> {
        let count = self.m.part_count(ty).unwrap_or(0);
        (0..count).filter_map(|index| self.m.part_type(ty, index)).collect()
    }

    /// Which leaves of a vector, a matrix or a struct are those of one part. Each leaf of an array
    /// has something of every element, and so this gives nothing for one.
    pub(super) fn leaf_range(&mut self, ty: Type, part: u32) -> Option<Range<usize>> {
        let layout = self.layouts.of(self.m, ty)?;
        let leaf_count = layout.leaf_types.len();
        let part = part as usize;
        match self.m.kind(ty) {
            TypeKind::Vector { len, .. } | TypeKind::Matrix { len, .. } => {
                let in_each = leaf_count / usize::from(len);
                // The program is undefined past the end, so any part will do.
                let part = part.min(usize::from(len) - 1);
                Some(part * in_each..(part + 1) * in_each)
            }
            TypeKind::Struct(_) => {
                let end = layout.member_starts.get(part + 1).copied().unwrap_or(leaf_count);
                Some(layout.member_starts[part]..end)
            }
            _ => None,
        }
    }

    /// The steps that `indices` take from `base`, until they come to a leaf.
    pub(super) fn steps_to_leaf(&mut self, base: Value, indices: &[Value]) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut composite = self.m.pointee_of(base);
        for &index in indices {
            if !self.has_leaves(composite) {
                break;
            }
            steps.push(Step { composite, index });
            composite = indexed_type(self.m, composite, index).unwrap_or(composite);
        }
        steps
    }

    /// Whether the access chain `pointer`, whose `indices` took these `steps`, stops above the leaves.
    /// It then stands for a pointer to each.
    pub(super) fn spans_leaves(
        &mut self,
        pointer: Value,
        indices: &[Value],
        steps: &[Step],
    ) -> bool {
        self.has_leaves(self.m.pointee_of(pointer)) && steps.len() == indices.len()
    }
}
