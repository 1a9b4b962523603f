//! The parts of SPIR-V that only some programs use.
//!
//! This is swarm testing: each program draws a few features and uses them often, so that they meet
//! the rest of its code.

use super::{Generator, Subset};
use planish_ir::{Type, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Textures,
    StorageImages,
    /// 8-bit and 16-bit types in buffers, with or without arithmetic on them.
    NarrowStorage,
    /// Specialization constants of each type, with operations on them and arrays that they size.
    Specialization,
    RelaxedPrecision,
    /// Volatile and coherent buffers, images and accesses.
    Volatile,
    /// Integer dot products, which the IR carries as opaque ops.
    DotProducts,
    /// Four invocations that take different paths, and subgroup ops among them.
    Subgroups,
}

impl Subset {
    /// What the programs of this subset may draw from.
    fn features(self) -> &'static [Feature] {
        use Feature::*;
        match self {
            Subset::Everything | Subset::Int64 => &[
                Textures,
                StorageImages,
                NarrowStorage,
                Specialization,
                RelaxedPrecision,
                Volatile,
                DotProducts,
                Subgroups,
            ],
            // The writer has no opaque or subgroup op, and no binding of two types. WGSL refuses an
            // expression of overrides that is out of range, even where it never runs.
            Subset::Wgsl => &[Textures, StorageImages, RelaxedPrecision, Volatile],
            // The others are effects, which cannot be predicated.
            Subset::Flattenable => &[Textures, NarrowStorage, Specialization, RelaxedPrecision],
        }
    }
}

impl Generator {
    pub fn choose_features(&mut self) {
        for &feature in self.subset.features() {
            // A program with subgroups cannot write to shared memory, so fewer have them.
            if self.chance(if feature == Feature::Subgroups { 15 } else { 25 }) {
                self.features.push(feature);
            }
        }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// A `ty` that comes of one of the program's features, if the one that is drawn can give that.
    pub fn feature_value(&mut self, ty: Type, depth: u8) -> Option<Value> {
        match *self.rng.choice(&self.features)? {
            Feature::Textures => self.texture_value(ty, depth),
            Feature::StorageImages => self.storage_image_value(ty),
            Feature::NarrowStorage => self.widened_value(ty, depth),
            Feature::Specialization => self.specialization_constant(ty),
            Feature::RelaxedPrecision => self.relaxed_value(ty, depth),
            Feature::Volatile => self.load(ty),
            Feature::DotProducts => self.dot_product(ty, depth),
            Feature::Subgroups => self.subgroup_value(ty, depth),
        }
    }

    /// A statement that uses one of the program's features.
    pub fn feature_statement(&mut self) {
        match self.rng.choice(&self.features) {
            Some(Feature::StorageImages) => self.storage_image_statement(),
            Some(Feature::NarrowStorage) => self.narrow_statement(),
            Some(Feature::Specialization) => self.open_array(),
            Some(Feature::Volatile) => self.repeated_access(),
            _ => {
                let ty = self.pick(&[Type::U32, Type::F32]);
                if let Some(value) = self.feature_value(ty, 1) {
                    self.values.push(value);
                    self.observe(value);
                }
            }
        }
    }
}
