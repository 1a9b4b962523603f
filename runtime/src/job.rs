//! The inputs of one run, and what comes of it.

use crate::number::{read_bits, size_of};
use crate::{Binding, Image, Lane, Place, Port, Program, Resource, Sampler, Stage, too_large};
use planish_ir::show_number;
use planish_ir::spirv::Dim;
use planish_ir::{Error, Result, Scalar};
use std::collections::BTreeMap;

/// The most pixels, vertices or workgroups in one job.
const MOST_WORK: u64 = 1 << 26;

/// The sizes that a subgroup can have, the most common first.
pub(crate) const SUBGROUP_SIZES: [u32; 6] = [32, 64, 16, 8, 4, 128];

/// A stage input that changes evenly. A fragment's `u` and `v` run from 0 to 1 across and down the
/// frame; a vertex's `u` is its index.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ramp {
    /// The bits of its value where `u` and `v` are 0.
    pub start: u64,
    /// What a unit of `u`, and of `v`, adds to a float that is not flat.
    pub slopes: [f64; 2],
}

impl Ramp {
    /// The bits that `port` gets at a `u` and a `v`.
    pub fn at(&self, port: &Port, [u, v]: [f64; 2]) -> u64 {
        if port.is_flat || self.slopes == [0.0; 2] {
            return self.start & port.scalar.mask();
        }
        port.scalar.encode(port.scalar.decode(self.start) + self.slopes[0] * u + self.slopes[1] * v)
    }
}

/// How much to run, and on what. It names resources by their slots, so one job serves a shader
/// before and after it is optimized.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Job {
    /// The width and the height of a fragment shader's frame.
    pub size: [u32; 2],
    /// How many workgroups of a compute shader run, along each axis.
    pub groups: [u32; 3],
    /// The id of the first of those workgroups, as `vkCmdDispatchBase` takes it.
    pub first_group: [u32; 3],
    /// How many vertices a vertex shader runs for.
    pub vertices: u32,
    /// How many invocations the interpreter puts in a subgroup: a power of two from 4 to 128. A
    /// device has its own size.
    pub subgroup_size: u32,
    /// The bytes of each buffer, and of the push constants.
    pub buffers: BTreeMap<Binding, Vec<u8>>,
    /// Each texture and storage image.
    pub images: BTreeMap<Binding, Image>,
    /// Each sampler, with those that are combined with a texture.
    pub samplers: BTreeMap<Binding, Sampler>,
    /// The value of each scalar of the stage inputs.
    pub inputs: BTreeMap<Lane, Ramp>,
}

impl Default for Job {
    fn default() -> Self {
        Self::new()
    }
}

impl Job {
    /// One workgroup, three vertices or 256 by 256 pixels, with no resources yet.
    pub fn new() -> Self {
        Job {
            size: [256, 256],
            groups: [1; 3],
            first_group: [0; 3],
            vertices: 3,
            subgroup_size: 32,
            buffers: BTreeMap::new(),
            images: BTreeMap::new(),
            samplers: BTreeMap::new(),
            inputs: BTreeMap::new(),
        }
    }

    /// How many pixels, vertices or workgroups there are.
    pub fn work(&self, stage: Stage) -> u64 {
        let sides: &[u32] = match stage {
            Stage::Compute { .. } => &self.groups,
            Stage::Vertex => &[self.vertices],
            Stage::Fragment => &self.size,
        };
        sides.iter().fold(1, |all, &side| all.saturating_mul(side.into()))
    }

    /// Checks that the job has all that `program` uses, in the form that it is declared.
    pub fn fits(&self, program: &Program) -> Result<()> {
        match self.work(program.interface().stage) {
            0 => return Err(Error::input("there is no pixel, vertex or workgroup to run")),
            1..=MOST_WORK => {}
            _ => return Err(too_large("the frame or the dispatch")),
        }
        if (0..3).any(|axis| self.first_group[axis].checked_add(self.groups[axis]).is_none()) {
            return Err(too_large("the id of a workgroup"));
        }
        if !SUBGROUP_SIZES.contains(&self.subgroup_size) {
            return Err(Error::input("the size of a subgroup is a power of two from 4 to 128"));
        }
        for resource in program.interface().used_resources() {
            for binding in resource.bindings() {
                if let Some(lack) = self.lack(resource, binding) {
                    return Err(Error::input(format!("`{}` {lack}", resource.name_of(binding))));
                }
            }
        }
        Ok(())
    }

    fn lack(&self, resource: &Resource, binding: Binding) -> Option<String> {
        if resource.has_sampler() && !self.samplers.contains_key(&binding) {
            return Some("has no sampler".into());
        }
        if let Some(layout) = resource.layout() {
            let has = self.buffers.get(&binding).map(Vec::len);
            let needs = layout.size(0);
            let fits = has.is_some_and(|has| (needs..=u32::MAX.into()).contains(&(has as u64)));
            return (!fits)
                .then(|| format!("needs at least {needs} bytes, and has {}", has.unwrap_or(0)));
        }
        let kind = resource.image()?;
        let Some(image) = self.images.get(&binding) else { return Some("has no image".into()) };
        let [width, height, depth] = image.extent(0);
        let is_shaped = match kind.dim {
            Dim::Dim1D | Dim::DimBuffer => (height, depth) == (1, 1),
            Dim::Dim3D => true,
            Dim::DimCube => width == height && depth == 1,
            _ => depth == 1,
        };
        let each = kind.layers_each();
        let is_layered =
            image.layers() == each || (kind.arrayed && image.layers().is_multiple_of(each));
        (image.format() != kind.format || !is_shaped || !is_layered)
            .then(|| format!("is a {:?} image, which the one given does not fit", kind.dim))
    }

    /// The job as lines of `name = values`, for people to read.
    pub fn describe(&self, program: &Program) -> Vec<String> {
        let interface = program.interface();
        let mut lines = Vec::new();
        if self.first_group != [0; 3] {
            let [x, y, z] = self.first_group;
            lines.push(format!("the first workgroup = {x}, {y}, {z}"));
        }
        if program.has_subgroups() {
            lines.push(format!("the size of a subgroup = {}", self.subgroup_size));
        }
        for constant in crate::Constant::all(program.module()) {
            if let Some(&bits) = program.specialization().get(&constant.id) {
                let name = constant.name.unwrap_or_else(|| format!("constant {}", constant.id.0));
                lines.push(format!("{name} = {}", show_number(constant.scalar, bits)));
            }
        }
        for vector in interface.inputs.chunk_by(|a, b| a.name == b.name) {
            let show = |port: &Port| {
                let ramp = self
                    .inputs
                    .get(&port.lane)
                    .filter(|_| !matches!(port.lane.place, Place::BuiltIn(_)))?;
                let start = show_number(port.scalar, ramp.start);
                let [u, v] = ramp.slopes.map(|slope| slope as f32);
                Some(if port.is_flat { start } else { format!("{start}{u:+}u{v:+}v") })
            };
            let values: Option<Vec<String>> = vector.iter().map(show).collect();
            if let Some(values) = values {
                lines.push(format!("{} = {}", vector[0].name, values.join(", ")));
            }
        }
        for resource in interface.used_resources() {
            for binding in resource.bindings() {
                let name = resource.name_of(binding);
                if let Some((layout, bytes)) = resource.layout().zip(self.buffers.get(&binding)) {
                    lines.extend(layout.describe(&name, &Data::new(bytes.clone())));
                } else if let Some(image) = resource.image().and(self.images.get(&binding)) {
                    let [width, height, _] = image.extent(0);
                    lines.push(format!("{name} = an image of {width} by {height}"));
                }
            }
        }
        lines
    }
}

/// The contents of a buffer or an image.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Data {
    /// The bytes, as a device would hold them.
    pub bytes: Vec<u8>,
    /// Which bytes hold an undefined value. It is empty while none does.
    undefined: Vec<bool>,
}

impl Data {
    /// Contents that are defined throughout.
    pub fn new(bytes: Vec<u8>) -> Self {
        Data { bytes, undefined: Vec::new() }
    }

    /// Whether the byte at `offset` is the same on every device. Only the interpreter can say no.
    pub fn is_defined(&self, offset: usize) -> bool {
        self.undefined.get(offset) != Some(&true)
    }

    /// The scalar at `offset`, if it is there and is defined.
    pub fn get(&self, offset: usize, scalar: Scalar) -> Option<u64> {
        let range = offset..offset + size_of(scalar);
        let bits = read_bits(self.bytes.get(range.clone())?);
        self.is_all_defined(range).then_some(bits & scalar.mask())
    }

    pub(crate) fn is_all_defined(&self, range: std::ops::Range<usize>) -> bool {
        self.undefined.get(range).is_none_or(|marks| !marks.contains(&true))
    }

    pub(crate) fn mark(&mut self, range: std::ops::Range<usize>, is_defined: bool) {
        if !is_defined || !self.undefined.is_empty() {
            self.undefined.resize(self.bytes.len(), false);
            self.undefined[range].fill(!is_defined);
        }
    }
}

/// What a run left behind.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Results {
    /// The storage buffers and storage images that the program uses.
    pub memory: BTreeMap<Binding, Data>,
    /// The bits of each output, for each vertex or for each pixel, row by row. An undefined value
    /// has none. A discarded pixel has zeros.
    pub outputs: BTreeMap<Lane, Vec<Option<u64>>>,
    pub(crate) hazard: Option<Error>,
    pub(crate) steps: u64,
    pub(crate) has_interleaved: bool,
}

impl Results {
    /// The first thing that the shader did which SPIR-V does not define, and which the interpreter
    /// went past as most devices do: a conversion out of range, or poison that was used.
    pub fn undefined_behaviour(&self) -> Option<&Error> {
        self.hazard.as_ref()
    }

    /// How many steps the interpreter took in all.
    #[doc(hidden)]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Whether invocations took turns at an op on their subgroup. A pass may remove such an op, or
    /// move a load across it, and so change who wins a race.
    #[doc(hidden)]
    pub fn has_interleaved(&self) -> bool {
        self.has_interleaved
    }
}
