//! Fresh inputs for the search to start from.
//!
//! A kernel does its work only when dozens of sizes and strides are all sensible at once. Turning
//! them one at a time would take too long, so a start draws them all from one range.

use super::draw::{Draw, Style};
use super::knobs;
use crate::number::{size_of, write_bits};
use crate::{Constant, Inputs, Layout, Program, ResourceKind, SpecId, Specialization, Stage};
use fastrand::Rng;
use planish_ir::spirv::{Decoration, ExecutionMode};
use planish_ir::{EntryPoint, Module, Scalar, ScalarKind};

/// What the integers of the uniforms are drawn from.
#[derive(Clone, Copy)]
enum Sizes {
    Between(u64, u64),
    /// Multiples of this, as for a kernel that works on whole blocks.
    Blocks(u64),
    /// Each is tiny or a few dozen.
    Mixed,
}

#[derive(Clone, Copy)]
pub struct Profile {
    sizes: Sizes,
    contents: Style,
}

impl Profile {
    pub const ALL: [Profile; 8] = [
        Profile { sizes: Sizes::Between(2, 7), contents: Style::FiniteBits },
        Profile { sizes: Sizes::Between(33, 80), contents: Style::FiniteBits },
        Profile { sizes: Sizes::Between(1, 2), contents: Style::Small },
        Profile { sizes: Sizes::Blocks(256), contents: Style::FiniteBits },
        Profile { sizes: Sizes::Between(5, 20), contents: Style::FloatBits },
        Profile { sizes: Sizes::Blocks(32), contents: Style::Small },
        Profile { sizes: Sizes::Mixed, contents: Style::Bits },
        Profile { sizes: Sizes::Between(1, 4), contents: Style::Positive },
    ];

    fn size(self, rng: &mut Rng) -> u64 {
        match self.sizes {
            Sizes::Between(least, most) => rng.u64(least..=most),
            Sizes::Blocks(256) if rng.u8(..3) == 0 => rng.u64(1..=4),
            Sizes::Blocks(block) => block * rng.u64(1..=2),
            Sizes::Mixed if rng.bool() => rng.u64(1..=3),
            Sizes::Mixed => rng.u64(16..=70),
        }
    }

    /// Draws the buffers and the size of the dispatch anew.
    pub fn apply(self, program: &Program, inputs: &mut Inputs, draw: &mut Draw) {
        let job = &mut inputs.job;
        if matches!(program.interface().stage, Stage::Compute { .. }) {
            let is_tiny = program.invocations() < 16;
            job.groups = [(); 3].map(|()| if is_tiny { draw.rng.u32(2..=5) } else { 1 });
        }
        let mut done = Vec::new();
        for resource in program.interface().used_resources() {
            let Some(layout) = resource.layout().filter(|_| !done.contains(&resource.slot)) else {
                continue;
            };
            done.push(resource.slot);
            for binding in resource.bindings() {
                let Some(bytes) = job.buffers.get_mut(&binding) else { continue };
                if let ResourceKind::Storage(_) = resource.kind {
                    // Signed words are mostly counts and indices, and other integers mostly data.
                    let holds_indices = layout
                        .scalars(0, layout.size(1) as usize)
                        .iter()
                        .all(|(_, scalar)| scalar.kind == ScalarKind::Sint && scalar.width >= 32);
                    let style = if holds_indices && draw.rng.u8(..8) > 0 {
                        Style::Small
                    } else {
                        self.contents
                    };
                    knobs::fill(bytes, layout, draw, style);
                    continue;
                }
                layout.walk_leaves(0, bytes.len(), &mut |at, leaf| {
                    if let &Layout::Scalar(scalar) = leaf
                        && let Some(bytes) = bytes.get_mut(at..at + size_of(scalar))
                    {
                        write_bits(bytes, self.uniform(scalar, draw));
                    }
                });
            }
        }
    }

    fn uniform(self, scalar: Scalar, draw: &mut Draw) -> u64 {
        if scalar.is_int() { self.size(draw.rng) } else { draw.styled(scalar, Style::Positive) }
    }
}

/// The ids of the specialization constants that are the sides of the workgroup, axis by axis.
pub fn workgroup_constants(m: &Module, entry: &EntryPoint) -> Vec<SpecId> {
    let built_in = m.workgroup_size_constant().map(|size| m.args(size));
    let sides = built_in.or(m.mode(entry.function, ExecutionMode::LocalSizeId)).unwrap_or_default();
    sides
        .iter()
        .filter_map(|&side| m.decoration_word(side, Decoration::SpecId))
        .map(SpecId)
        .collect()
}

/// Gives a likely size to a workgroup that the shader leaves to its pipeline.
pub fn widen_workgroup(sides: &[SpecId], constants: &mut Specialization, round: usize) {
    let sizes: &[u64] = if sides.len() == 1 { &[64, 32, 64, 128] } else { &[8, 4] };
    if sides.iter().all(|side| constants.get(side) == Some(&1)) {
        for &side in sides.iter().take(2) {
            constants.insert(side, sizes[round % sizes.len()]);
        }
    }
}

/// Where several constants share an id, a pipeline gives them one value. The largest of their
/// defaults is the one that the author wrote: the size of a workgroup has 1 unless it says otherwise.
pub fn intended_constants(constants: &[Constant]) -> Specialization {
    let mut intended = Specialization::new();
    for constant in constants {
        let largest = intended.entry(constant.id).or_insert(constant.default);
        *largest = constant.default.max(*largest);
    }
    intended
}
