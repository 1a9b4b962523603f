//! Generates textures, samplers and storage images, and the ops on them.
//!
//! A handle stays in scope like any other value, so it is often used in another block than the one
//! that loads it. Each coordinate is inside the image, and far from where rounding would matter.

use super::{Feature, Generator, Subset};
use crate::IMAGE_SIDE;
use planish_ir::spirv::{Capability, Decoration, Dim, ImageFormat, ImageOperands, StorageClass};
use planish_ir::{ImageType, Op, Type, TypeKind, Value};

/// The types of a program's textures, which are all alike.
#[derive(Clone, Copy)]
pub struct Textures {
    texel: Type,
    image: Type,
    sampler: Type,
    /// The image, combined with a sampler.
    pub sampled: Type,
}

impl Generator {
    fn image_type(&mut self, texel: Type, format: ImageFormat) -> Type {
        let is_storage = format != ImageFormat::Unknown;
        self.m.intern(TypeKind::Image(ImageType {
            texel,
            dim: Dim::Dim2D,
            depth: 0,
            arrayed: false,
            multisampled: false,
            sampled: if is_storage { 2 } else { 1 },
            format,
        }))
    }

    pub fn declare_textures(&mut self) {
        self.require(Capability::ImageQuery);
        let texel = self.pick(&[Type::F32, Type::F32, Type::U32]);
        // WGSL cannot sample a texture of integers.
        let texel = if self.subset == Subset::Wgsl { Type::F32 } else { texel };
        let image = self.image_type(texel, ImageFormat::Unknown);
        let sampler = self.m.intern(TypeKind::Sampler);
        let sampled = self.m.intern(TypeKind::SampledImage { image });
        for (binding, ty) in (2..).zip([sampled, image, sampler]) {
            let variable = self.resource(StorageClass::UniformConstant, ty, binding);
            self.handles.push(variable);
        }
        self.textures = Some(Textures { texel, image, sampler, sampled });
    }

    pub fn declare_storage_images(&mut self) {
        let image = self.image_type(Type::U32, ImageFormat::R32ui);
        for binding in [5, 6] {
            let variable = self.resource(StorageClass::UniformConstant, image, binding);
            // WGSL has neither mark for an image.
            let may_mark = self.subset != Subset::Wgsl;
            if may_mark && self.chance(if self.has(Feature::Volatile) { 70 } else { 15 }) {
                let mark = self.pick(&[Decoration::Volatile, Decoration::Coherent]);
                self.decorate(variable, mark, &[]);
            }
            self.handles.push(variable);
        }
        self.storage_image = Some(image);
    }

    /// An image, a sampler or the two combined.
    fn handle(&mut self, ty: Type) -> Value {
        let known = self.known(ty, 4);
        if !known.is_empty() && self.chance(65) {
            return self.pick(&known);
        }
        let handle = match self.textures.filter(|_| self.rng.bool()) {
            Some(Textures { image, sampler, sampled, .. }) if ty == sampled => {
                let parts = [self.handle(image), self.handle(sampler)];
                self.b().inst(Op::Combine, ty, &parts)
            }
            Some(Textures { image, sampled, .. }) if ty == image => {
                let combined = self.handle(sampled);
                self.b().inst(Op::ImageOf, ty, &[combined])
            }
            _ => {
                let pointer = self.handle_pointer(ty);
                self.b().op(Op::Load, &[pointer])
            }
        };
        self.values.push(handle);
        handle
    }

    /// A variable or a parameter that holds a handle of type `ty`.
    pub fn handle_pointer(&mut self, ty: Type) -> Value {
        let mut fitting = self.handles.clone();
        fitting.retain(|&pointer| self.held(pointer) == ty);
        self.pick(&fitting)
    }

    /// The column and the row of a texel.
    fn texel_place(&mut self) -> Value {
        let pair = self.m.vector(Type::I32, 2);
        let known = self.known(pair, 2);
        let place = if known.is_empty() || self.chance(30) {
            self.value(pair, 0)
        } else {
            self.pick(&known)
        };
        self.masked(place, u64::from(IMAGE_SIDE) - 1, 0)
    }

    /// The normalized coordinate that lies `inset` of a texel's side into one.
    fn coordinate(&mut self, inset: f32) -> Value {
        let pair = self.m.vector(Type::F32, 2);
        let place = self.texel_place();
        let inset = self.float_constant(pair, inset.into());
        let scale = self.float_constant(pair, 1.0 / f64::from(IMAGE_SIDE));
        let mut b = self.b();
        let corner = b.inst(Op::SToF, pair, &[place]);
        let inside = b.op(Op::FAdd, &[corner, inset]);
        b.op(Op::FMul, &[inside, scale])
    }

    /// Some lanes of a texel, as a `ty`.
    fn lanes_of(&mut self, texel: Value, ty: Type) -> Value {
        let Some(len) = self.m.vector_len(ty) else {
            let lane = self.rng.u32(..4);
            return self.b().extract(texel, &[lane]);
        };
        let mut args = vec![texel, texel];
        args.extend((0..len).map(|_| self.m.literal(self.rng.u32(..4))));
        self.b().op(Op::Shuffle, &args)
    }

    pub fn texture_value(&mut self, ty: Type, depth: u8) -> Option<Value> {
        let Textures { texel: lane, image, sampled, .. } = self.textures?;
        let level = self.m.scalar(Type::I32, 0);
        if ty == Type::I32 && depth > 0 {
            let image = self.handle(image);
            let pair = self.m.vector(Type::I32, 2);
            let size = self.b().inst(Op::ImageSizeLod, pair, &[image, level]);
            return Some(self.b().extract(size, &[1]));
        }
        if self.m.lane_type(ty) != lane || self.shape(ty).columns > 1 {
            return None;
        }
        let with_lod = self.m.literal(ImageOperands::LOD.bits());
        let (op, args) = match self.rng.u8(..4) {
            0 => (Op::Fetch, vec![self.handle(image), self.texel_place(), with_lod, level]),
            1 => {
                let component = self.m.u32(self.rng.u32(..4));
                (Op::Gather, vec![self.handle(sampled), self.coordinate(0.0), component])
            }
            _ => {
                let level = self.m.f32(0.0);
                (Op::SampleLod, vec![self.handle(sampled), self.coordinate(0.5), with_lod, level])
            }
        };
        let four = self.m.vector(lane, 4);
        let texel = self.b().inst(op, four, &args);
        Some(self.lanes_of(texel, ty))
    }

    fn read_texel(&mut self, image: Value, place: Value) -> Value {
        let four = self.m.vector(Type::U32, 4);
        let texel = self.b().inst(Op::ImageRead, four, &[image, place]);
        self.b().extract(texel, &[0])
    }

    pub fn storage_image_value(&mut self, ty: Type) -> Option<Value> {
        let image = self.storage_image.filter(|_| ty == Type::U32)?;
        let image = self.handle(image);
        let place = self.texel_place();
        Some(self.read_texel(image, place))
    }

    /// Reads and writes of one texel. What some of the reads give is not used.
    pub fn storage_image_statement(&mut self) {
        let Some(ty) = self.storage_image else { return };
        let place = self.texel_place();
        for _ in 0..self.rng.u8(1..=3) {
            let image = self.handle(ty);
            if self.writes_shared_memory() && self.chance(40) {
                let word = self.value(Type::U32, 1);
                let four = self.m.vector(Type::U32, 4);
                let texel = self.b().inst(Op::Construct, four, &[word; 4]);
                self.b().effect(Op::ImageWrite, &[image, place, texel]);
            } else {
                let word = self.read_texel(image, place);
                if self.chance(60) {
                    self.observe(word);
                }
            }
        }
    }
}
