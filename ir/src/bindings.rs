//! Finds resources that share a binding.

use crate::{HashMap, HashSet, Module, Subject, TypeKind, Value};
use rspirv::spirv::{Decoration, StorageClass};

/// Two resources that one entry point uses, and that have the same set and binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BindingCollision {
    /// The variable that is declared first.
    pub first: Value,
    /// The other variable.
    pub second: Value,
    /// Their descriptor set.
    pub set: u32,
    /// Their binding.
    pub binding: u32,
}

impl BindingCollision {
    /// A sentence that names the two.
    pub fn describe(&self, m: &Module) -> String {
        let [first, second] = [self.first, self.second].map(|variable| {
            let name =
                m.name(variable).or_else(|| m.name(m.innermost_element(m.pointee_of(variable))));
            name.map_or("a resource with no name".into(), |name| format!("`{name}`"))
        });
        format!("{first} and {second} are both at set {}, binding {}", self.set, self.binding)
    }
}

impl Module {
    /// The descriptor set and the binding of a variable that has a binding. The default set is 0.
    pub fn descriptor_slot(&self, variable: Value) -> Option<(u32, u32)> {
        let binding = self.decoration_word(variable, Decoration::Binding)?;
        Some((self.decoration_word(variable, Decoration::DescriptorSet).unwrap_or(0), binding))
    }

    /// The resources that share a binding with an earlier one, unless the two are evidently views of
    /// one descriptor as different types.
    pub fn binding_collisions(&self) -> Vec<BindingCollision> {
        let resources: Vec<_> = self
            .globals()
            .iter()
            .filter_map(|&global| Some((global, self.descriptor_slot(global)?)))
            .collect();
        let slots: HashSet<_> = resources.iter().map(|&(_, slot)| slot).collect();
        if slots.len() == resources.len() {
            return Vec::new();
        }
        let positions: HashMap<Value, usize> =
            resources.iter().enumerate().map(|(at, &(global, _))| (global, at)).collect();
        let mut collisions = Vec::new();
        let mut reported = HashSet::default();
        for entry in &self.entry_points {
            let mut used: Vec<usize> = self
                .used_by(entry.function)
                .iter()
                .filter_map(|value| positions.get(value).copied())
                .collect();
            used.sort_unstable();
            let mut earlier = HashMap::<_, Vec<Value>>::default();
            for (second, (set, binding)) in used.into_iter().map(|at| resources[at]) {
                let sharers = earlier.entry((set, binding)).or_default();
                match sharers.iter().find(|&&first| !self.are_views(first, second)) {
                    Some(&first) if reported.insert((first, second)) => {
                        collisions.push(BindingCollision { first, second, set, binding })
                    }
                    Some(_) => {}
                    None => sharers.push(second),
                }
            }
        }
        collisions
    }

    /// Whether two variables are storage buffers of the same access and different contents, or bindless
    /// arrays of different textures, or say that they are aliased, or are one declaration that a compiler
    /// has split.
    fn are_views(&self, first: Value, second: Value) -> bool {
        let is_aliased = |variable| self.has_decoration(variable, Decoration::Aliased);
        let has_one_name = self.name(first).is_some() && self.name(first) == self.name(second);
        if has_one_name || (is_aliased(first) && is_aliased(second)) {
            return true;
        }
        let [a, b] =
            [first, second].map(|variable| self.innermost_element(self.pointee_of(variable)));
        let is_bindless = |variable| {
            matches!(self.kind(self.pointee_of(variable)), TypeKind::Array { len: None, .. })
        };
        let is_storage = |variable, block| {
            self.class_of(variable) == Some(StorageClass::StorageBuffer)
                || self.has_decoration(block, Decoration::BufferBlock)
        };
        let is_read_only = |variable, block| {
            self.has_decoration(variable, Decoration::NonWritable)
                || self.has_decoration(Subject::Member(block, 0), Decoration::NonWritable)
        };
        match (self.kind(a), self.kind(b)) {
            (TypeKind::Struct(_), TypeKind::Struct(_)) => {
                is_storage(first, a)
                    && is_storage(second, b)
                    && is_read_only(first, a) == is_read_only(second, b)
                    && self.members(a) != self.members(b)
            }
            (TypeKind::Image(_), TypeKind::Image(_))
            | (TypeKind::SampledImage { .. }, TypeKind::SampledImage { .. }) => {
                is_bindless(first) && is_bindless(second) && a != b
            }
            _ => false,
        }
    }
}
