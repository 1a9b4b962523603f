//! Filters a texture as Vulkan's ideal device would, with no anisotropy.

use super::machine::Slopes;
use crate::{Filter, Image, Sampler, Texel, Wrap};
use planish_ir::spirv::Dim;

/// An image with a sampler.
#[derive(Clone, Copy, Debug)]
pub struct Texture<'j> {
    pub(super) image: &'j Image,
    sampler: Sampler,
    axes: usize,
    is_cube: bool,
}

/// How many lanes of a coordinate say where it is within a layer.
pub(super) fn axes(dim: Dim) -> usize {
    match dim {
        Dim::Dim1D | Dim::DimBuffer => 1,
        Dim::Dim3D | Dim::DimCube => 3,
        _ => 2,
    }
}

/// For each face of a cube: the axes of a direction that give `s` and `t`, each with its sign.
const FACES: [[(usize, f64); 2]; 6] = [
    [(2, -1.0), (1, -1.0)],
    [(2, 1.0), (1, -1.0)],
    [(0, 1.0), (2, 1.0)],
    [(0, 1.0), (2, -1.0)],
    [(0, 1.0), (1, -1.0)],
    [(0, -1.0), (1, -1.0)],
];

fn face_of(direction: [f64; 4]) -> usize {
    let axis =
        (0..3).max_by(|&a, &b| direction[a].abs().total_cmp(&direction[b].abs())).unwrap_or(0);
    2 * axis + usize::from(direction[axis] < 0.0)
}

/// Where a direction meets the plane of a face, from 0 to 1 on the face itself.
fn on_face(face: usize, direction: [f64; 4]) -> [f64; 3] {
    let [s, t] = FACES[face]
        .map(|(axis, sign)| 0.5 + 0.5 * sign * direction[axis] / direction[face / 2].abs());
    [s, t, 0.0]
}

/// A place in one layer, from 0 to 1 along each axis.
#[derive(Clone, Copy)]
struct Point {
    at: [f64; 3],
    layer: i64,
}

impl<'j> Texture<'j> {
    /// Views `image` as a texture of the dimensionality `dim`.
    pub fn new(image: &'j Image, sampler: Sampler, dim: Dim) -> Self {
        Texture { image, sampler, axes: axes(dim), is_cube: dim == Dim::DimCube }
    }

    /// How many axes a layer has.
    fn flat_axes(&self) -> usize {
        if self.is_cube { 2 } else { self.axes }
    }

    fn point(&self, at: [f64; 4]) -> Point {
        let each = if self.is_cube { 6 } else { 1 };
        let last = i64::from(self.image.layers()) / each - 1;
        let layer = (at[self.axes].round_ties_even() as i64).min(last).max(0) * each;
        if self.is_cube {
            Point { at: on_face(face_of(at), at), layer: layer + face_of(at) as i64 }
        } else {
            Point { at: [at[0], at[1], at[2]], layer }
        }
    }

    /// The level at which one pixel covers one texel.
    pub fn level(&self, at: [f64; 4], slopes: Slopes) -> f64 {
        let extent = self.image.extent(0);
        let length = |slope: [f64; 4]| {
            let face = face_of(at);
            let moved = [0, 1, 2, 3].map(|axis| at[axis] + slope[axis]);
            let along = |axis: usize| {
                if self.is_cube {
                    on_face(face, moved)[axis] - on_face(face, at)[axis]
                } else {
                    slope[axis]
                }
            };
            (0..self.flat_axes())
                .map(|axis| (along(axis) * f64::from(extent[axis])).powi(2))
                .sum::<f64>()
        };
        0.5 * libm::log2(length(slopes[0]).max(length(slopes[1])))
    }

    /// The level that is read, between two under linear filtering.
    pub(super) fn clamp_level(&self, level: f64) -> f64 {
        let level = if level > 0.0 { level.min(f64::from(self.image.levels() - 1)) } else { 0.0 };
        if self.sampler.filter == Filter::Nearest { (level + 0.5).ceil() - 1.0 } else { level }
    }

    /// The filtered texel at a coordinate and a level of detail. With a `reference`, each texel is
    /// compared with it before they are blended.
    pub fn sample(
        &self,
        at: [f64; 4],
        level: f64,
        offset: [i64; 4],
        reference: Option<f64>,
    ) -> Texel {
        let point = self.point(at);
        let level = self.clamp_level(level);
        let mut sum = Texel::default();
        for (level, share) in
            [(level as u32, 1.0 - level.fract()), (level as u32 + 1, level.fract())]
        {
            let (first, fractions) = self.footprint(point, level, offset, self.sampler.filter);
            for corner in 0..1 << self.flat_axes() {
                let is_far = |axis: usize| corner >> axis & 1 == 1;
                let weights = [0, 1, 2]
                    .map(|axis| if is_far(axis) { fractions[axis] } else { 1.0 - fractions[axis] });
                let weight = share * weights.iter().product::<f64>();
                if weight > 0.0 {
                    let at = [0, 1, 2].map(|axis| first[axis] + i64::from(is_far(axis)));
                    let texel = self.texel(at, point.layer, level, reference);
                    for (sum, value) in sum.iter_mut().zip(texel) {
                        *sum += weight * value;
                    }
                }
            }
        }
        sum
    }

    /// The four texels around a point, from the lower left and against the clock.
    pub(super) fn gather(
        &self,
        at: [f64; 4],
        offset: [i64; 4],
        reference: Option<f64>,
    ) -> [Texel; 4] {
        let point = self.point(at);
        let ([x, y, _], _) = self.footprint(point, 0, offset, Filter::Linear);
        [[x, y + 1, 0], [x + 1, y + 1, 0], [x + 1, y, 0], [x, y, 0]]
            .map(|at| self.texel(at, point.layer, 0, reference))
    }

    /// The first texel that a point touches, and how far it lies toward the next along each axis.
    fn footprint(
        &self,
        point: Point,
        level: u32,
        offset: [i64; 4],
        filter: Filter,
    ) -> ([i64; 3], [f64; 3]) {
        let extent = self.image.extent(level);
        let mut first = [0; 3];
        let mut fractions = [0.0; 3];
        for axis in 0..self.flat_axes() {
            let scaled = point.at[axis] * f64::from(extent[axis]);
            let scaled = if scaled.is_nan() { 0.0 } else { scaled.clamp(-1e9, 1e9) };
            let scaled = if filter == Filter::Linear { scaled - 0.5 } else { scaled.floor() };
            first[axis] = scaled.floor() as i64 + offset[axis].clamp(-1 << 32, 1 << 32);
            fractions[axis] = scaled - scaled.floor();
        }
        (first, fractions)
    }

    fn texel(&self, at: [i64; 3], layer: i64, level: u32, reference: Option<f64>) -> Texel {
        let extent = self.image.extent(level).map(i64::from);
        let wrapped = |axis: usize| match (self.sampler.wrap, at[axis], extent[axis]) {
            (Wrap::Clamp, at, len) => at.clamp(0, len - 1),
            (Wrap::Repeat, at, len) => at.rem_euclid(len),
            (Wrap::Mirror, at, len) => at.rem_euclid(2 * len).min((-1 - at).rem_euclid(2 * len)),
        };
        let (at, layer) = if self.is_cube {
            around_cube(at, layer, extent[0])
        } else {
            ([0, 1, 2].map(wrapped), layer)
        };
        let texel = self.image.texel(at, layer, level.into()).unwrap_or_default();
        reference.map_or(texel, |reference| [f64::from(u8::from(reference <= texel[0])); 4])
    }
}

/// The texel that `at` comes to on the next face, where it is past the edge of its own.
fn around_cube(at: [i64; 3], layer: i64, side: i64) -> ([i64; 3], i64) {
    let face = (layer % 6) as usize;
    let mut direction = [0.0; 4];
    direction[face / 2] = if face.is_multiple_of(2) { 1.0 } else { -1.0 };
    for (index, (axis, sign)) in FACES[face].into_iter().enumerate() {
        direction[axis] = sign * ((2 * at[index] + 1) as f64 / side as f64 - 1.0);
    }
    let landed = face_of(direction);
    let at =
        on_face(landed, direction).map(|share| ((share * side as f64) as i64).clamp(0, side - 1));
    (at, layer - face as i64 + landed as i64)
}
