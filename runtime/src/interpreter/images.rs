//! Runs the ops on images.

use super::cells::{Cells, Number};
use super::code::{Action, ImageOp};
use super::compile::malformed;
use super::halt::Halt;
use super::machine::{Invocation, Slopes};
use super::memory::{self, Memory, NEXT_OBJECT, Object};
use super::sampling::Texture;
use crate::{Image, Texel};
use planish_ir::spirv::Dim;
use std::ops::Range;

/// An operand's lanes: zeros if it is absent, and nothing if it is undefined.
fn lanes(own: &Cells, operand: Option<Number>) -> Option<[f64; 4]> {
    operand.map_or(Some([0.0; 4]), |number| own.lanes(number, 4))
}

impl ImageOp {
    fn axes(&self) -> usize {
        super::sampling::axes(self.ty.dim)
    }

    /// The coordinate after projection, if it is defined. A layer follows the axes.
    pub fn coordinate(&self, own: &Cells) -> Option<[f64; 4]> {
        let has_layer = self.ty.arrayed && self.action != Action::Lod;
        let lanes = own.lanes(
            self.operands.coordinate?,
            self.axes() + usize::from(has_layer || self.is_projective),
        )?;
        Some(if self.is_projective { lanes.map(|lane| lane / lanes[self.axes()]) } else { lanes })
    }

    /// `slopes` are those of the coordinate, where the op is implicit and they are defined.
    pub fn run(
        &self,
        this: &mut Invocation,
        memory: &mut Memory,
        slopes: Option<Slopes>,
    ) -> Result<(), Halt> {
        let own = &mut this.own;
        let mut handle = own.get(self.image).ok_or(Halt::Lost)?;
        if self.action == Action::Point {
            handle = own.bits.get(handle as usize).copied().unwrap_or(u64::MAX);
        }
        let object = memory.objects.get_mut(handle as usize);
        let Some((image, object)) = object.and_then(|object| Some((object.image?, object))) else {
            return Err(Halt::Error(malformed()));
        };
        let result = match self.action {
            Action::Sample | Action::Gather | Action::Lod => {
                let sampler =
                    own.get(self.image + 1).and_then(|handle| memory.samplers.get(handle as usize));
                let sampler = sampler.ok_or(Halt::Lost)?.1;
                self.filter(own, &Texture::new(image, sampler, self.ty.dim), slopes)
            }
            Action::Fetch => {
                self.locate(own, image, this.pixel).flatten().and_then(|at| read(object, image, at))
            }
            Action::Write => {
                // Vulkan drops a write that is out of range.
                let at = self.locate(own, image, this.pixel).ok_or(Halt::Lost)?;
                if let Some(at) = at
                    && object.is_storage
                    && !this.is_helper
                {
                    self.write(own, object, image, at);
                }
                None
            }
            Action::Point => {
                let at = self.locate(own, image, this.pixel).ok_or(Halt::Lost)?;
                let outside = || {
                    memory::stray(
                        self.coordinate(own).unwrap_or_default()[0] as i64,
                        image.extent(0)[0] as usize,
                    )
                };
                let pointer = at.map_or_else(outside, |at| handle * NEXT_OBJECT + at.start as u64);
                if let Some(result) = self.result {
                    own.set(result.at, Some(pointer));
                }
                return Ok(());
            }
            Action::Size => self.size(own, image),
            Action::Levels => Some([image.levels().into(); 4]),
            Action::Samples => Some([Image::SAMPLES.into(); 4]),
        };
        if let Some(number) = self.result {
            own.set_lanes(number, result);
        }
        Ok(())
    }

    fn filter(&self, own: &Cells, texture: &Texture, slopes: Option<Slopes>) -> Option<Texel> {
        let operands = &self.operands;
        let at = self.coordinate(own)?;
        let offset = |operand| lanes(own, operand).map(|lanes| lanes.map(|lane| lane as i64));
        let mut reference = match operands.reference {
            Some(number) => Some(own.lanes(number, 1)?[0]),
            None => None,
        };
        if self.is_projective {
            let divisor = own.lanes(operands.coordinate?, self.axes() + 1)?[self.axes()];
            reference = reference.map(|reference| reference / divisor);
        }
        if self.action == Action::Gather {
            let channel = (lanes(own, operands.value)?[0] as usize).min(3);
            let Some(first) = operands.offsets else {
                return Some(
                    texture
                        .gather(at, offset(operands.offset)?, reference)
                        .map(|texel| texel[channel]),
                );
            };
            let nth = |n: usize| {
                Some(Number { at: first.at + 2 * n, ..first })
                    .filter(|number| number.at + 2 <= own.len())
            };
            let corner = |n| Some(texture.gather(at, offset(nth(n))?, reference)[3][channel]);
            return Some([corner(0)?, corner(1)?, corner(2)?, corner(3)?]);
        }
        let level = match (operands.lod, operands.gradients) {
            // With one level, it does not matter that the neighbours have gone another way.
            _ if texture.image.levels() == 1 && self.action == Action::Sample => 0.0,
            (Some(lod), _) => own.lanes(lod, 1)?[0],
            (_, Some([across, down])) => {
                texture.level(at, [own.lanes(across, 4)?, own.lanes(down, 4)?])
            }
            _ => texture.level(at, slopes?) + lanes(own, operands.bias)?[0],
        };
        if self.action == Action::Lod {
            return Some([texture.clamp_level(level), level, 0.0, 0.0]);
        }
        Some(texture.sample(
            at,
            level.max(lanes(own, operands.min_lod)?[0]),
            offset(operands.offset)?,
            reference,
        ))
    }

    /// The bytes of the texel that an integer coordinate names: nothing if that is undefined, and
    /// no bytes if it is out of range.
    fn locate(&self, own: &Cells, image: &Image, pixel: [u32; 2]) -> Option<Option<Range<usize>>> {
        let operands = &self.operands;
        let whole = |lanes: [f64; 4]| lanes.map(|lane| lane as i64);
        let given = whole(self.coordinate(own)?);
        let mut offset = whole(lanes(own, operands.offset)?);
        if self.ty.dim == Dim::DimSubpassData {
            offset = [pixel[0].into(), pixel[1].into(), 0, 0];
        }
        // A storage cube is addressed as an array of its faces.
        let axes = if self.ty.dim == Dim::DimCube { 2 } else { self.axes() };
        let at = [0, 1, 2]
            .map(|axis| if axis < axes { given[axis].saturating_add(offset[axis]) } else { 0 });
        let mut layer = given[axes];
        let sample = whole(lanes(own, operands.sample)?)[0];
        if self.ty.multisampled {
            let samples = i64::from(Image::SAMPLES);
            layer = if (0..samples).contains(&sample) {
                layer.saturating_mul(samples).saturating_add(sample)
            } else {
                -1
            };
        }
        Some(image.locate(at, layer, whole(lanes(own, operands.lod)?)[0]))
    }

    fn write(&self, own: &Cells, object: &mut Object, image: &Image, at: Range<usize>) {
        let format = image.format();
        let mut texel = Texel::default();
        for (channel, start) in at.clone().step_by((format.bits / 8).into()).enumerate() {
            let lane = self.operands.value.filter(|value| channel < value.shape.lanes());
            let value =
                lane.and_then(|value| own.lanes(Number { at: value.at + channel, ..value }, 1));
            texel[channel] = value.unwrap_or_default()[0];
            object.data.mark(start..start + usize::from(format.bits / 8), value.is_some());
        }
        format.encode(texel, &mut object.data.bytes[at]);
    }

    fn size(&self, own: &Cells, image: &Image) -> Option<Texel> {
        let level = Some(lanes(own, self.operands.lod)?[0])
            .filter(|level| (0.0..image.levels().into()).contains(level))?;
        let (axes, each) = match self.ty.dim {
            Dim::DimCube => (2, 6),
            _ => (self.axes(), if self.ty.multisampled { Image::SAMPLES } else { 1 }),
        };
        let extent = image.extent(level as u32);
        Some(
            [0, 1, 2, 3]
                .map(|axis| if axis < axes { extent[axis] } else { image.layers() / each }.into()),
        )
    }
}

fn read(object: &Object, image: &Image, at: Range<usize>) -> Option<Texel> {
    let bytes = if object.is_storage { &object.data.bytes } else { image.bytes() };
    at.clone().all(|byte| object.data.is_defined(byte)).then(|| image.format().decode(&bytes[at]))
}
