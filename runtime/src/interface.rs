//! What an entry point takes and gives.

use crate::{Format, Layout};
use planish_ir::spirv::{BuiltIn, Dim};
use planish_ir::{Error, Result, Scalar, Value};
use std::fmt;
use std::sync::Arc;

/// A stage that can be executed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// A compute shader.
    Compute {
        /// The size of a workgroup along each axis, after specialization.
        workgroup: [u32; 3],
    },
    /// A vertex shader.
    Vertex,
    /// A fragment shader.
    Fragment,
}

/// Where a pipeline finds a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Slot {
    /// The push constants.
    PushConstants,
    /// A binding of a descriptor set.
    Descriptor {
        /// The number of the set.
        set: u32,
        /// The number of the binding in that set.
        binding: u32,
    },
    /// A buffer that is reached by its [address](Binding::address). A shader gets one for each
    /// type that its addresses point to.
    Addressed(u32),
}

/// `push`, `SET:BINDING`, or `@NUMBER` for a buffer that has an address
impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Slot::PushConstants => f.write_str("push"),
            Slot::Descriptor { set, binding } => write!(f, "{set}:{binding}"),
            Slot::Addressed(number) => write!(f, "@{number}"),
        }
    }
}

/// One descriptor of a slot, which may hold an array of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Binding {
    /// The slot that it is in.
    pub slot: Slot,
    /// Its index in the slot's array, or 0 where there is no array.
    pub element: u32,
}

impl Binding {
    /// The first descriptor at a set and a binding.
    pub const fn at(set: u32, binding: u32) -> Self {
        Binding { slot: Slot::Descriptor { set, binding }, element: 0 }
    }

    /// The address of its first byte, if it is [`Slot::Addressed`]. A device puts its own in the
    /// place of each such address that it finds in the buffers of a job.
    pub fn address(self) -> Option<u64> {
        let Slot::Addressed(number) = self.slot else { return None };
        Some((FIRST_PAGE + u64::from(number)) << 32)
    }

    /// The buffer that an address lies in, if it lies in any.
    pub fn addressed_by(address: u64) -> Option<Binding> {
        let number = (address >> 32)
            .checked_sub(FIRST_PAGE)
            .filter(|&number| number < MOST_ADDRESSED.into())?;
        Some(Binding { slot: Slot::Addressed(number as u32), element: 0 })
    }
}

/// The high half of the first address. It is a number that data is unlikely to hold.
const FIRST_PAGE: u64 = 0x5ad0_5e00;

/// The most buffers that have addresses.
pub(crate) const MOST_ADDRESSED: u32 = 256;

/// What a shader says of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageKind {
    /// Its dimensionality.
    pub dim: Dim,
    /// Whether it is an array of layers.
    pub arrayed: bool,
    /// Whether each texel has several samples.
    pub multisampled: bool,
    /// The declared format, or else one that loses nothing.
    pub format: Format,
}

/// What sort of descriptor a resource needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ResourceKind {
    /// A uniform buffer, or the push constants.
    Uniforms(Arc<Layout>),
    /// A storage buffer.
    Storage(Arc<Layout>),
    /// An image that is only sampled or fetched.
    Texture(ImageKind),
    /// A combined image and sampler.
    TextureWithSampler(ImageKind),
    /// An image that is read or written with no sampler.
    StorageImage(ImageKind),
    /// A sampler on its own.
    Sampler,
}

/// A buffer, an image or a sampler that a shader declares, or an array of them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resource {
    /// The variable's name, or else its block's, or else its slot.
    pub name: String,
    /// Where it is bound.
    pub slot: Slot,
    /// How many descriptors it has.
    pub count: u32,
    /// What it is.
    pub kind: ResourceKind,
    /// Whether the entry point names it. One that is only declared need not be bound.
    pub is_used: bool,
    /// Whether it is storage that is not marked read-only.
    pub is_writable: bool,
    /// Whether it takes part in a depth comparison.
    pub is_compared: bool,
    pub(crate) variable: Value,
}

impl Resource {
    /// The variable that declares it. A buffer that has an address has none, and gives the entry
    /// point's function.
    pub fn variable(&self) -> Value {
        self.variable
    }

    /// Each of its descriptors, in order.
    pub fn bindings(&self) -> impl Iterator<Item = Binding> {
        (0..self.count).map(|element| Binding { slot: self.slot, element })
    }

    /// What messages call one of its descriptors.
    pub fn name_of(&self, binding: Binding) -> String {
        match self.count {
            1 => self.name.clone(),
            _ => format!("{}[{}]", self.name, binding.element),
        }
    }

    /// The layout of its bytes, if it is a buffer.
    pub fn layout(&self) -> Option<&Arc<Layout>> {
        match &self.kind {
            ResourceKind::Uniforms(layout) | ResourceKind::Storage(layout) => Some(layout),
            _ => None,
        }
    }

    /// What the shader says of its image, if it has one.
    pub fn image(&self) -> Option<ImageKind> {
        use ResourceKind::*;
        match self.kind {
            Texture(image) | TextureWithSampler(image) | StorageImage(image) => Some(image),
            _ => None,
        }
    }

    /// Whether it is a texture of a kind that can have mipmaps.
    pub fn can_have_levels(&self) -> bool {
        let has_axes = |dim| matches!(dim, Dim::Dim1D | Dim::Dim2D | Dim::Dim3D | Dim::DimCube);
        !matches!(self.kind, ResourceKind::StorageImage(_))
            && self.image().is_some_and(|kind| !kind.multisampled && has_axes(kind.dim))
    }

    /// Whether it is a sampler, or a texture that is combined with one.
    pub fn has_sampler(&self) -> bool {
        matches!(self.kind, ResourceKind::Sampler | ResourceKind::TextureWithSampler(_))
    }
}

/// Where a stage's input or output is matched up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Place {
    /// A numbered location.
    Location(u32),
    /// The second colour of dual-source blending.
    SecondSource(u32),
    /// A built-in variable.
    BuiltIn(BuiltIn),
    /// Whether a fragment was kept. It is the device's output, and no variable's.
    Kept,
}

/// One scalar of a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lane {
    /// The location or the built-in.
    pub place: Place,
    /// The component of a location, or the index among the scalars of a built-in.
    pub component: u32,
}

impl Lane {
    /// The output that is 1 for a fragment that was kept, and 0 for one that was discarded.
    pub const KEPT: Lane = Lane { place: Place::Kept, component: 0 };
}

/// One scalar that goes into or comes out of a stage.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Port {
    /// The name of the scalar or the vector that it belongs to.
    pub name: String,
    /// Its lane in that vector, if it is in one.
    pub index: Option<u32>,
    /// Where it is matched up with another stage.
    pub lane: Lane,
    /// Its type.
    pub scalar: Scalar,
    /// Whether it is the same across a triangle.
    pub is_flat: bool,
    /// The variable that holds it. A variable's ports come in the order of its scalars.
    pub variable: Value,
    pub(crate) cell: usize,
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        let letter = self.index.and_then(|index| "xyzw".chars().nth(index as usize));
        if let Some(letter) = letter {
            write!(f, ".{letter}")?;
        }
        Ok(())
    }
}

/// What an entry point takes and gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interface {
    /// Its stage.
    pub stage: Stage,
    /// The resources that it uses, and then the other declared ones that have a slot to themselves.
    pub resources: Vec<Resource>,
    /// Each scalar of its stage inputs.
    pub inputs: Vec<Port>,
    /// Each scalar of its stage outputs.
    pub outputs: Vec<Port>,
}

impl Interface {
    pub(crate) fn new(stage: Stage) -> Self {
        Interface { stage, resources: Vec::new(), inputs: Vec::new(), outputs: Vec::new() }
    }

    /// The resources that must be bound.
    pub fn used_resources(&self) -> impl Iterator<Item = &Resource> + Clone {
        self.resources.iter().filter(|resource| resource.is_used)
    }
}

impl crate::Program {
    /// The descriptor that `name` stands for, among the resources that `fits` accepts: a resource's
    /// name or `SET:BINDING`, with `[INDEX]` for one of an array. `noun` says what they are.
    pub fn find(
        &self,
        name: &str,
        noun: &str,
        fits: impl Fn(&Resource) -> bool,
    ) -> Result<(&Resource, Binding)> {
        let indexed = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
        let indexed = indexed.and_then(|(stem, index)| Some((stem, index.parse().ok()?)));
        let (stem, element) = indexed.unwrap_or((name, 0));
        let choices: Vec<&Resource> =
            self.given_resources().into_iter().filter(|r| fits(r)).collect();
        let found = choices.iter().find(|r| r.name == stem || r.slot.to_string() == stem);
        match found.filter(|resource| element < resource.count) {
            Some(resource) => Ok((resource, Binding { slot: resource.slot, element })),
            None => Err(not_found(noun, name, choices.iter().map(|r| r.name.as_str()).collect())),
        }
    }
}

/// The error for a `name` that is none of those `known`.
pub(crate) fn not_found(noun: &str, name: &str, mut known: Vec<&str>) -> Error {
    known.dedup();
    let help = match known.len() {
        0 => "it has none".into(),
        1..=24 => format!("it has: {}", known.join(", ")),
        more => format!("it has: {}, and {} more", known[..24].join(", "), more - 24),
    };
    let error = Error::input(format!("the shader has no {noun} `{name}`")).with_help(help);
    if known.contains(&name) { error } else { error.suggesting(name, known) }
}
