//! Gives a job the inputs that it lacks: plain ones, or ones drawn from a seed.

use crate::job::SUBGROUP_SIZES;
use crate::number::{size_of, write_bits};
use crate::{
    ADDRESS, Constant, Filter, Image, ImageKind, Job, Layout, MOST_SCALARS, Place, Port, Program,
    Ramp, Resource, ResourceKind, Sampler, Specialization, Stage, Wrap, too_large,
};
use fastrand::Rng;
use planish_ir::spirv::Dim;
use planish_ir::{Module, Result, Scalar, ScalarKind};

/// The lengths of a seeded array whose length is open.
const LONG_LEN: u32 = 1024;
const SHORT_LEN: u32 = 8;

/// The most bytes of buffers that are made up for one job: of zeros, and from a seed.
const MOST_PLAIN_BYTES: u64 = 1 << 32;
const MOST_SEEDED_BYTES: u64 = 1 << 27;

impl ImageKind {
    /// How many layers one element of the image takes.
    pub fn layers_each(&self) -> u32 {
        match self.dim {
            Dim::DimCube => 6,
            _ if self.multisampled => Image::SAMPLES,
            _ => 1,
        }
    }

    fn extent(&self, [width, height]: [u32; 2]) -> [u32; 3] {
        match self.dim {
            Dim::Dim1D | Dim::DimBuffer => [width, 1, 1],
            Dim::Dim3D => [width, height, 4],
            Dim::DimCube => [width, width, 1],
            _ => [width, height, 1],
        }
    }
}

impl Job {
    /// Fills in what `program` uses and the job lacks. Buffers and storage images get zeros, and an
    /// array of open length gets an element for each invocation. Textures get a chequerboard. An
    /// input of floats gets `u`, `v`, 0 and 1.
    pub fn complete(&mut self, program: &Program) -> Result<()> {
        self.fill(program, None)
    }

    /// A small job, and values for specialization constants, that `seed` decides. Give it resources
    /// with [`Job::complete_seeded`].
    pub fn seeded(module: &Module, seed: u64) -> (Job, Specialization) {
        let groups = [[1, 1, 1], [2, 1, 1], [1, 2, 1]][(seed % 3) as usize];
        let mut source = Seeded::new(seed, u64::MAX);
        let moved = Constant::all(module).into_iter().filter(|_| seed % 3 == 2).map(|constant| {
            // A length or a workgroup size stays near what the author had in mind.
            let bits = match constant.scalar.kind {
                ScalarKind::Sint | ScalarKind::Uint => {
                    constant.default.wrapping_add(source.rng.u64(..3))
                }
                _ => source.scalar(constant.scalar),
            };
            (constant.id, bits & constant.scalar.mask())
        });
        let subgroup_size = SUBGROUP_SIZES[(seed % 7) as usize % SUBGROUP_SIZES.len()];
        (Job { size: [4, 4], groups, subgroup_size, ..Job::new() }, moved.collect())
    }

    /// Like [`Job::complete`], with values drawn from `seed`. They are small, so that most make
    /// sense as counts and indices, and their range changes from seed to seed.
    pub fn complete_seeded(&mut self, program: &Program, seed: u64) -> Result<()> {
        self.fill(program, Some(seed))
    }

    fn fill(&mut self, program: &Program, seed: Option<u64>) -> Result<()> {
        let interface = program.interface();
        let has_integers = interface.used_resources().any(|resource| {
            !resource.is_writable && resource.image().is_some_and(|kind| kind.format.is_integer())
        });
        let mut source = seed.map(|seed| Seeded::new(seed, 0));
        let mut room = if seed.is_some() { MOST_SEEDED_BYTES } else { MOST_PLAIN_BYTES };
        for resource in program.given_resources().into_iter().filter(|resource| resource.is_used) {
            for binding in resource.bindings() {
                if let Some(layout) = resource.layout() {
                    let len = self.open_len(interface.stage, seed);
                    let bytes = self.buffers.entry(binding).or_default();
                    // A buffer that is large enough keeps its length.
                    if (bytes.len() as u64) < layout.size(1) {
                        let size = layout.size(len);
                        room = room
                            .checked_sub(size)
                            .ok_or_else(|| too_large("the data in the buffers"))?;
                        grow(bytes, layout, size, source.as_mut())?;
                    }
                }
                if let Some(kind) = resource.image().filter(|_| !self.images.contains_key(&binding))
                {
                    let image = match &mut source {
                        Some(source) => source.image(resource, kind),
                        None => plain_image(resource, kind, self.size),
                    };
                    self.images.insert(binding, image?);
                }
                if resource.has_sampler() {
                    let mut sampler = source.as_mut().map(Seeded::sampler).unwrap_or_default();
                    if has_integers {
                        sampler.filter = Filter::Nearest;
                    }
                    self.samplers.entry(binding).or_insert(sampler);
                }
            }
        }
        for port in &interface.inputs {
            let ramp = source.as_mut().map_or_else(|| plain_ramp(port), |source| source.ramp(port));
            self.inputs.entry(port.lane).or_insert(ramp);
        }
        Ok(())
    }

    fn open_len(&self, stage: Stage, seed: Option<u64>) -> u32 {
        let each = if let Stage::Compute { workgroup } = stage { workgroup } else { [1; 3] };
        let invocations =
            each.iter().fold(self.work(stage), |all, &n| all.saturating_mul(n.into()));
        let invocations = u32::try_from(invocations).unwrap_or(u32::MAX);
        match seed {
            // A shader that loops over a whole array may end only when that is short.
            Some(seed) if seed % 5 == 4 => SHORT_LEN,
            Some(_) => invocations.max(LONG_LEN),
            None => invocations,
        }
    }
}

fn grow(
    bytes: &mut Vec<u8>,
    layout: &Layout,
    size: u64,
    mut source: Option<&mut Seeded>,
) -> Result<()> {
    let old = bytes.len();
    resize(bytes, size)?;
    if source.is_none() && !layout.holds_address() {
        return Ok(());
    }
    layout.walk_leaves(0, bytes.len(), &mut |at, leaf| {
        let (scalar, bits) = match (leaf, &mut source) {
            _ if at < old => return,
            (Layout::Address(buffer), _) => (ADDRESS, buffer.address().unwrap_or(0)),
            (&Layout::Scalar(scalar), Some(source)) => (scalar, source.scalar(scalar)),
            _ => return,
        };
        if let Some(bytes) = bytes.get_mut(at..at + size_of(scalar)) {
            write_bits(bytes, bits);
        }
    });
    Ok(())
}

pub(crate) fn resize(bytes: &mut Vec<u8>, size: u64) -> Result<()> {
    let size = usize::try_from(size).ok().filter(|&size| size <= 4 * MOST_SCALARS);
    bytes.resize(size.ok_or_else(|| too_large("a buffer"))?, 0);
    Ok(())
}

fn plain_image(resource: &Resource, kind: ImageKind, size: [u32; 2]) -> Result<Image> {
    let is_storage = matches!(resource.kind, ResourceKind::StorageImage(_));
    Image::new(kind.format, kind.extent(size), kind.layers_each(), |[x, y, ..]| {
        let shade = if (x / 16 + y / 16) % 2 == 0 { 1.0 } else { 0.25 };
        if is_storage { [0.0; 4] } else { [shade, shade, shade, 1.0] }
    })
}

fn plain_ramp(port: &Port) -> Ramp {
    match (port.lane.place, port.index.unwrap_or(0)) {
        _ if !port.scalar.is_float() => Ramp::default(),
        (Place::Location(_), 0) => Ramp { start: 0, slopes: [1.0, 0.0] },
        (Place::Location(_), 1) => Ramp { start: 0, slopes: [0.0, 1.0] },
        (_, 3) => Ramp { start: port.scalar.encode(1.0), slopes: [0.0; 2] },
        _ => Ramp::default(),
    }
}

/// The range that a seed draws from. Shaders keep counts and modes in floats as often as in
/// integers, so no one range reaches all of their code.
#[derive(Clone, Copy)]
enum Spread {
    /// Floats between 0 and 1, and integers below 2.
    Unit,
    /// Floats and integers from 1 to below 5.
    Positive,
    /// Whole floats and fractions, and integers from 0 to 7.
    Mixed,
    /// Numbers from -2 to below 2, or below 4 where they have no sign.
    Signed,
}

/// Seeds go in fours through the spreads. The next four draw the same numbers from the other end of
/// their range, so eight seeds give each scalar a low and a high value, and both signs.
struct Seeded {
    scalars: Rng,
    /// For all that is no scalar.
    rng: Rng,
    spread: Spread,
    is_mirrored: bool,
}

impl Seeded {
    fn new(seed: u64, stream: u64) -> Self {
        let spreads = [Spread::Unit, Spread::Positive, Spread::Mixed, Spread::Signed];
        let scalars = Rng::with_seed(seed & !4 ^ stream).fork();
        let rng = Rng::with_seed(seed ^ stream);
        Seeded { scalars, rng, spread: spreads[(seed % 4) as usize], is_mirrored: seed & 4 != 0 }
    }

    fn scalar(&mut self, scalar: Scalar) -> u64 {
        let drawn = self.scalars.f64();
        let is_whole = self.scalars.bool();
        let unit = if self.is_mirrored { 1.0 - drawn } else { drawn };
        let (least, span) = match (self.spread, scalar.kind) {
            (Spread::Unit, ScalarKind::Float) => (0.0, 1.0),
            (Spread::Unit, _) | (_, ScalarKind::Bool) => (0.0, 2.0),
            (Spread::Positive, _) => (1.0, 4.0),
            (Spread::Mixed, ScalarKind::Float) if !is_whole => (0.0, 2.0),
            (Spread::Mixed, _) => (0.0, 8.0),
            (Spread::Signed, ScalarKind::Uint) => (0.0, 4.0),
            (Spread::Signed, _) => (-2.0, 4.0),
        };
        let value = least + span * unit;
        let is_whole = !scalar.is_float() || (is_whole && matches!(self.spread, Spread::Mixed));
        scalar.bits_of(if is_whole { value.floor() } else { value })
    }

    fn ramp(&mut self, port: &Port) -> Ramp {
        Ramp { start: self.scalar(port.scalar), slopes: [(); 2].map(|()| self.rng.f64() - 0.25) }
    }

    fn sampler(&mut self) -> Sampler {
        let filter = if self.rng.u8(..4) == 0 { Filter::Nearest } else { Filter::Linear };
        Sampler { filter, wrap: [Wrap::Clamp, Wrap::Repeat, Wrap::Mirror][self.rng.usize(..3)] }
    }

    fn image(&mut self, resource: &Resource, kind: ImageKind) -> Result<Image> {
        let layers = kind.layers_each() * if kind.arrayed { 4 } else { 1 };
        let scale = if kind.format.is_integer() { 4.0 } else { 1.0 };
        let mut texel = |_| [(); 4].map(|()| scale * self.rng.f64());
        let mut image = Image::new(kind.format, kind.extent([16, 8]), layers, &mut texel)?;
        // Half of the seeds have one level, where a sample is defined in any control flow.
        while self.is_mirrored && resource.can_have_levels() && image.add_level(&mut texel) {}
        Ok(image)
    }
}
