//! The parts of a shader's inputs that the search turns, one at a time.

use super::draw::{Draw, Style};
use crate::job::SUBGROUP_SIZES;
use crate::number::{read_bits, size_of, write_bits};
use crate::{
    Binding, Constant, Image, Inputs, Lane, Layout, Program, Resource, Slot, SpecId, Stage,
};
use planish_ir::Scalar;

/// The longest buffer that the search makes.
const MOST_BYTES: u64 = 1 << 22;

/// After this many elements, the contents of a long array repeat. It is a prime, so that no likely
/// error in an index lands on an equal element.
const PERIOD: u32 = 1021;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Knob {
    /// The specialization constant with this id.
    Constant(u32, Scalar),
    /// One scalar of a buffer.
    Word {
        buffer: Binding,
        offset: usize,
        scalar: Scalar,
    },
    /// All that a buffer holds.
    Contents(Binding),
    /// The length of the array that a buffer ends in.
    Length(Binding),
    Image(Binding),
    Input(Lane, Scalar),
    /// How many workgroups, pixels or vertices there are.
    Extent,
    SubgroupSize,
}

impl Knob {
    pub fn may_hold_floats(&self) -> bool {
        match *self {
            Knob::Constant(_, scalar) | Knob::Word { scalar, .. } | Knob::Input(_, scalar) => {
                scalar.is_float()
            }
            Knob::Contents(_) | Knob::Image(_) => true,
            Knob::Length(_) | Knob::Extent | Knob::SubgroupSize => false,
        }
    }
}

/// Changes inputs that were made for `program`.
pub struct Turner<'t> {
    pub program: &'t Program,
    pub constants: &'t [Constant],
    /// Those that are the sides of the workgroup.
    pub workgroup: &'t [SpecId],
    pub draw: Draw<'t>,
    /// Whether the aim is to get past a fault, where an extreme value will not help.
    pub is_repair: bool,
}

impl Turner<'_> {
    pub fn turn(&mut self, knob: Knob, inputs: &mut Inputs) {
        let invocations = self.program.invocations() as u64;
        let job = &mut inputs.job;
        match knob {
            Knob::Constant(id, scalar) => {
                let of_id = self.constants.iter().filter(|constant| constant.id.0 == id);
                let defaults: Vec<u64> = of_id.map(|constant| constant.default).collect();
                let default = self.draw.rng.choice(defaults).unwrap_or(0);
                let old = inputs.constants.entry(SpecId(id)).or_insert(default);
                // Many constants are the sides of a tile, which must divide each other.
                *old = match self.draw.rng.u8(..6) {
                    _ if !scalar.is_int() => self.draw.next_to(scalar, *old),
                    0 if *old != default => default,
                    1 | 2 => 1 << self.draw.rng.u8(..7),
                    _ => self.number(scalar, *old),
                };
                // The constant may have been the size of the workgroup.
                if invocations < 16 && *old >= 16 && self.workgroup.contains(&SpecId(id)) {
                    job.groups = [1; 3];
                }
            }
            Knob::Word { buffer, offset, scalar } => {
                let bytes = job.buffers.get_mut(&buffer);
                if let Some(bytes) =
                    bytes.and_then(|all| all.get_mut(offset..offset + size_of(scalar)))
                {
                    let bits = self
                        .address(scalar)
                        .unwrap_or_else(|| self.number(scalar, read_bits(bytes)));
                    write_bits(bytes, bits);
                }
            }
            Knob::Contents(buffer) => {
                let styles = if self.is_repair { &Style::ALL[..2] } else { &Style::ALL };
                let style = styles[self.draw.rng.usize(..styles.len())];
                if let Some((layout, bytes)) =
                    layout_of(self.program, buffer).zip(job.buffers.get_mut(&buffer))
                {
                    fill(bytes, layout, &mut self.draw, style);
                }
            }
            Knob::Length(buffer) => {
                let len = self.draw.tame(crate::ADDRESS, 8).max(1);
                if let Some(layout) = layout_of(self.program, buffer) {
                    resize(inputs, buffer, layout, layout.size(len as u32));
                }
            }
            Knob::Image(binding) => {
                if let Some(image) = job.images.get_mut(&binding) {
                    self.repaint(image);
                }
            }
            Knob::Input(lane, scalar) => {
                if let Some(ramp) = job.inputs.get_mut(&lane) {
                    ramp.start = self.number(scalar, ramp.start);
                    if self.draw.rng.u8(..4) == 0 {
                        ramp.slopes = [0.0; 2];
                    }
                }
            }
            Knob::Extent => self.extent(inputs),
            Knob::SubgroupSize => {
                job.subgroup_size = SUBGROUP_SIZES[self.draw.rng.usize(..SUBGROUP_SIZES.len())]
            }
        }
    }

    fn number(&mut self, scalar: Scalar, old: u64) -> u64 {
        let mut draw = || {
            if self.is_repair {
                self.draw.tame(scalar, old)
            } else {
                self.draw.next_to(scalar, old)
            }
        };
        let first = draw();
        if first == old { draw() } else { first }
    }

    /// Sometimes the address of a buffer, or its high half: a shader may hold one as plain integers.
    fn address(&mut self, scalar: Scalar) -> Option<u64> {
        let count = self.program.pointees.len() as u32;
        let is_wide = scalar.width == 64;
        if count == 0 || !scalar.is_int() || self.draw.rng.u8(..8) >= if is_wide { 7 } else { 2 } {
            return None;
        }
        let slot = Slot::Addressed(self.draw.rng.u32(..count));
        let address = Binding { slot, element: 0 }.address()?;
        Some(if is_wide { address } else { address >> 32 })
    }

    fn extent(&mut self, inputs: &mut Inputs) {
        let rng = &mut *self.draw.rng;
        let job = &mut inputs.job;
        match self.program.interface().stage {
            Stage::Compute { .. } if self.program.invocations() < 16 && rng.bool() => {
                job.groups[rng.usize(..3)] = rng.u32(1..=8)
            }
            // To move a workgroup costs nothing, where another one doubles the time.
            Stage::Compute { .. } => match rng.u8(..8) {
                0 => job.groups[rng.usize(..3)] = rng.u32(1..=2),
                1 => job.groups = [1; 3],
                2 => job.first_group = [0; 3],
                _ => job.first_group[rng.usize(..3)] = [0, 1, 1, 1, 2, 3, 5, 11][rng.usize(..8)],
            },
            Stage::Vertex => job.vertices = rng.u32(1..=16),
            Stage::Fragment => job.size[rng.usize(..2)] = rng.u32(1..=8),
        }
    }

    fn repaint(&mut self, image: &mut Image) {
        let format = image.format();
        let scalar = crate::Format::wide(format.scalar()).scalar();
        let scalar = if format.is_integer() { scalar } else { crate::Format::DEPTH.scalar() };
        let style = Style::ALL[self.draw.rng.usize(..Style::ALL.len())];
        let mut texel = [0.0; 4];
        let mut bytes = image.bytes().to_vec();
        for (index, bytes) in bytes.chunks_mut(format.size()).enumerate() {
            if index == 0 || style != Style::Even {
                texel = texel.map(|_| scalar.value_of(self.draw.styled(scalar, style)));
            }
            format.encode(texel, bytes);
        }
        if let Some(repainted) = image.with_bytes(&bytes) {
            *image = repainted;
        }
    }
}

/// Gives `value` to each float of a knob that [may hold some](Knob::may_hold_floats). A half gets
/// the nearest finite number.
pub fn set_floats(program: &Program, inputs: &mut Inputs, knob: Knob, value: f64) {
    const LARGEST_HALF: f64 = 65504.0;
    let fitted = |scalar: Scalar| match scalar.width {
        16 => value.clamp(-LARGEST_HALF, LARGEST_HALF),
        _ => value,
    };
    let write = |bytes: &mut [u8], at: usize, scalar: Scalar| {
        if let Some(bytes) = bytes.get_mut(at..at + size_of(scalar)).filter(|_| scalar.is_float()) {
            write_bits(bytes, scalar.encode(fitted(scalar)));
        }
    };
    let job = &mut inputs.job;
    match knob {
        Knob::Constant(id, scalar) => {
            inputs.constants.insert(SpecId(id), scalar.encode(fitted(scalar)));
        }
        Knob::Word { buffer, offset, scalar } if let Some(bytes) = job.buffers.get_mut(&buffer) => {
            write(bytes, offset, scalar)
        }
        Knob::Contents(buffer)
            if let Some(layout) = layout_of(program, buffer)
                && let Some(bytes) = job.buffers.get_mut(&buffer) =>
        {
            for (at, scalar) in layout.scalars(0, bytes.len()) {
                write(bytes, at, scalar);
            }
        }
        Knob::Image(binding) if let Some(image) = job.images.get_mut(&binding) => {
            let scalar = image.format().scalar();
            let mut bytes = image.bytes().to_vec();
            for at in (0..bytes.len()).step_by(size_of(scalar)) {
                write(&mut bytes, at, scalar);
            }
            if let Some(repainted) = image.with_bytes(&bytes) {
                *image = repainted;
            }
        }
        Knob::Input(lane, scalar) if let Some(ramp) = job.inputs.get_mut(&lane) => {
            ramp.start = scalar.encode(fitted(scalar));
        }
        _ => {}
    }
}

/// The first of the layouts that a program has for a buffer.
pub fn layout_of(program: &Program, buffer: Binding) -> Option<&Layout> {
    let at_slot = program.interface().used_resources().filter(|found| found.slot == buffer.slot);
    at_slot.filter_map(Resource::layout).next().map(|layout| &**layout)
}

/// Draws each scalar of a buffer anew. Its addresses stay.
pub fn fill(bytes: &mut Vec<u8>, layout: &Layout, draw: &mut Draw, style: Style) {
    let len = bytes.len();
    if layout.is_open_ended() {
        bytes.truncate(layout.size(PERIOD) as usize);
    }
    let mut last: Option<(Scalar, u64)> = None;
    layout.walk_leaves(0, bytes.len(), &mut |at, leaf| {
        if let &Layout::Scalar(scalar) = leaf
            && let Some(bytes) = bytes.get_mut(at..at + size_of(scalar))
        {
            let repeated = last.filter(|&(kind, _)| style == Style::Even && kind == scalar);
            let bits = repeated.map_or_else(|| draw.styled(scalar, style), |(_, bits)| bits);
            last = Some((scalar, bits));
            write_bits(bytes, bits);
        }
    });
    repeat(bytes, layout, len);
}

/// Makes a buffer `len` bytes long by repeating the elements of the array that it ends in.
fn repeat(bytes: &mut Vec<u8>, layout: &Layout, len: usize) {
    let stride = (layout.size(2) - layout.size(1)) as usize;
    let head = (layout.size(1) as usize).saturating_sub(stride);
    let count = bytes.len().saturating_sub(head).checked_div(stride).unwrap_or(0);
    if len > bytes.len() && count > 0 {
        let period = head..head + count.min(PERIOD as usize) * stride;
        bytes.truncate(head + count * stride);
        while bytes.len() < len {
            bytes.extend_from_within(period.clone());
        }
    }
    bytes.resize(len, 0);
}

fn resize(inputs: &mut Inputs, buffer: Binding, layout: &Layout, len: u64) {
    if let Some(bytes) = inputs.job.buffers.get_mut(&buffer) {
        repeat(bytes, layout, len.min(MOST_BYTES) as usize);
    }
}

/// Gives a buffer ample room for the bytes that it `needs`. Says whether it could.
pub fn lengthen(program: &Program, inputs: &mut Inputs, buffer: Binding, needs: u64) -> bool {
    let has = inputs.job.buffers.get(&buffer).map_or(u64::MAX, |bytes| bytes.len() as u64);
    let layout = layout_of(program, buffer).filter(|_| has < needs && needs <= MOST_BYTES);
    let Some(layout) = layout else { return false };
    resize(inputs, buffer, layout, (8 * needs).next_multiple_of(16));
    true
}
