//! Textures and storage images.

use super::body::{Expr, Translated};
use super::formats::storage_format;
use super::refusal::lacks_op;
use super::types::{Ty, scalar, size};
use super::values::component;
use super::{SourceLanguage, Writer, lacks, markers};
use naga::{
    BinaryOperator, Expression, ImageClass, ImageDimension, ImageQuery, SampleLevel, Statement,
    TypeInner,
};
use planish_ir::spirv::{Dim, ImageFormat, ImageOperands as Mask};
use planish_ir::views::ImageOp;
use planish_ir::{ImageAction, ImageType, Op, Result, Scalar, ScalarKind, Shape, TypeKind, Value};

/// The optional operands that follow an op's mask.
#[derive(Default)]
struct ImageOperands {
    bias: Option<Value>,
    lod: Option<Value>,
    gradients: Option<(Value, Value)>,
    offset: Option<Value>,
    sample: Option<Value>,
}

/// The image of an op.
#[derive(Clone, Copy)]
struct Texture {
    image: Expr,
    ty: ImageType,
    /// How many lanes of a coordinate come before its layer.
    axes: u32,
    is_depth: bool,
}

impl Writer<'_> {
    fn is_depth(&self, owner: Value, image: ImageType) -> bool {
        // GLSL's and HLSL's types for depth are only for comparisons.
        let has_depth_types = matches!(self.language, SourceLanguage::Wgsl | SourceLanguage::Msl);
        (image.depth == 1 && has_depth_types) || self.usage.compared.contains(&owner)
    }

    pub fn image_type(&mut self, owner: Value, image: ImageType) -> Result<Ty> {
        let dim = match image.dim {
            Dim::Dim1D => ImageDimension::D1,
            Dim::Dim2D => ImageDimension::D2,
            Dim::Dim3D => ImageDimension::D3,
            Dim::DimCube => ImageDimension::Cube,
            Dim::DimBuffer => return Err(lacks("a texel buffer")),
            Dim::DimSubpassData => return Err(lacks("an input attachment")),
            dim => return Err(lacks(format_args!("a {dim:?} image"))),
        };
        let multi = image.multisampled;
        let kind = self
            .m
            .shape(image.texel)
            .map_or(naga::ScalarKind::Float, |texel| scalar(texel.scalar).kind);
        if self.language == SourceLanguage::Glsl
            && self.usage.compared.contains(&owner)
            && self.usage.read_plainly.contains(&owner)
        {
            return Err(lacks("a texture that is read both with and without a depth comparison"));
        }
        if self.language == SourceLanguage::Glsl
            && dim == ImageDimension::D1
            && self.usage.compared.contains(&owner)
        {
            return Err(lacks("a depth comparison on a one-dimensional texture"));
        }
        let class = match image.sampled {
            2 => ImageClass::Storage {
                format: storage_format(image.format)?,
                access: self.access(owner, image.texel),
            },
            _ if self.is_depth(owner, image) => ImageClass::Depth { multi },
            _ => ImageClass::Sampled { kind, multi },
        };
        Ok(self.add_type(None, TypeInner::Image { dim, arrayed: image.arrayed, class }))
    }

    fn handles(&mut self, value: Value) -> Result<Vec<Expr>> {
        if let Translated::Handles(handles) = self.translated(value)? {
            Ok(handles)
        } else {
            Err(lacks("a texture that is chosen or kept as a value"))
        }
    }

    fn image_operands(&self, args: &[Value]) -> Result<ImageOperands> {
        let mut args = args.iter().copied();
        let mut mask = Mask::from_bits_retain(args.next().map_or(0, |mask| self.m.word(mask)))
            - Mask::SIGN_EXTEND
            - Mask::ZERO_EXTEND;
        let mut take = |wanted: Mask, is_last: bool| {
            let is_there = mask.contains(wanted);
            mask.set(wanted, is_there && !is_last);
            is_there.then(|| args.next()).flatten()
        };
        let bias = take(Mask::BIAS, true);
        let lod = take(Mask::LOD, true);
        let gradients = take(Mask::GRAD, false).zip(take(Mask::GRAD, true));
        let extras = ImageOperands {
            bias,
            lod,
            gradients,
            offset: take(Mask::CONST_OFFSET, true),
            sample: take(Mask::SAMPLE, true),
        };
        match mask.iter_names().next() {
            Some((name, _)) => Err(lacks(format_args!("the image operand `{name}`"))),
            None => Ok(extras),
        }
    }

    /// The first `count` lanes of a number that has `shape`.
    fn first_lanes(&mut self, vector: Expr, shape: Shape, count: u32) -> Expr {
        match count {
            _ if count == u32::from(shape.rows) => vector,
            1 => self.add(Expression::AccessIndex { base: vector, index: 0 }),
            _ => self.add(Expression::Swizzle {
                size: size(count as usize),
                vector,
                pattern: [0, 1, 2, 3].map(component),
            }),
        }
    }

    fn optional(&mut self, value: Option<Value>) -> Result<Option<Expr>> {
        value.map(|value| self.operand(value, ScalarKind::Sint)).transpose()
    }

    /// The place within a layer, and the lane after that if `has_more`.
    fn coordinate(
        &mut self,
        value: Value,
        texture: Texture,
        has_more: bool,
    ) -> Result<(Expr, Option<Expr>)> {
        let whole = self.operand(value, ScalarKind::Sint)?;
        let shape = self.shape(value)?;
        let next = has_more
            .then(|| self.add(Expression::AccessIndex { base: whole, index: texture.axes }));
        Ok((self.first_lanes(whole, shape, texture.axes), next))
    }

    pub fn image(&mut self, inst: Value, args: &[Value]) -> Result<Option<Translated>> {
        let m = self.m;
        let &[handle, ref others @ ..] = args else { return Err(lacks_op(m, inst)) };
        let handles = self.handles(handle)?;
        let texture = self.texture(handle, handles[0])?;
        if let Some(op) = m.as_image_op(inst) {
            let texel = match op.kind.action {
                ImageAction::Write => {
                    self.store_texel(op, texture)?;
                    return Ok(None);
                }
                ImageAction::Fetch | ImageAction::Read => self.load_texel(op, texture)?,
                _ => self.sample(op, texture, handles[handles.len() - 1])?,
            };
            let is_scalar = texture.is_depth && op.kind.action != ImageAction::Gather;
            let wanted = self.shape(inst)?;
            return Ok(Some(Translated::Value(self.reshape_texel(texel, is_scalar, wanted))));
        }
        Ok(Some(match (m.op(inst), others) {
            (Op::Combine, &[sampler, ..]) => {
                Translated::Handles([handles, self.handles(sampler)?].concat())
            }
            (Op::ImageOf, _) => Translated::Handles(vec![texture.image]),
            (Op::ImageLod, _) => return Err(lacks("a query of the level of detail")),
            (_, level) => Translated::Value(self.query(inst, texture, level.first().copied())?),
        }))
    }

    /// Describes the image of `handle`, which has been translated to `image`.
    fn texture(&self, handle: Value, image: Expr) -> Result<Texture> {
        let m = self.m;
        let image_type = match m.kind(m.ty(handle)) {
            TypeKind::SampledImage { image } => image,
            _ => m.ty(handle),
        };
        let TypeKind::Image(ty) = m.kind(image_type) else {
            return Err(lacks("an image op on no image"));
        };
        let axes = match ty.dim {
            Dim::Dim1D => 1,
            Dim::Dim2D => 2,
            _ => 3,
        };
        Ok(Texture { image, ty, axes, is_depth: self.is_depth(m.variable_behind(handle), ty) })
    }

    /// An integer coordinate with its offset added, and its layer.
    fn texel_address(
        &mut self,
        op: ImageOp,
        texture: Texture,
        offset: Option<Value>,
    ) -> Result<(Expr, Option<Expr>)> {
        let (mut coordinate, layer) =
            self.coordinate(op.coordinate, texture, texture.ty.arrayed)?;
        if let Some(offset) = self.optional(offset)? {
            coordinate = self.binary(BinaryOperator::Add, coordinate, offset);
        }
        Ok((coordinate, layer))
    }

    fn load_texel(&mut self, op: ImageOp, texture: Texture) -> Result<Expr> {
        let extras = self.image_operands(op.image_operands)?;
        let (coordinate, array_index) = self.texel_address(op, texture, extras.offset)?;
        let needs_level = op.kind.action == ImageAction::Fetch && !texture.ty.multisampled;
        let first_level = needs_level.then(|| self.add(Expression::Literal(naga::Literal::I32(0))));
        let sample = self.optional(extras.sample)?;
        let level = self.optional(extras.lod)?.or(first_level);
        let image = texture.image;
        Ok(self.add(Expression::ImageLoad { image, coordinate, array_index, sample, level }))
    }

    fn store_texel(&mut self, op: ImageOp, texture: Texture) -> Result<()> {
        let extras = self.image_operands(op.image_operands)?;
        let (coordinate, array_index) = self.texel_address(op, texture, extras.offset)?;
        if let Some(texel) = op.texel {
            let value = self.texel(texel, texture.ty.format)?;
            self.push(Statement::ImageStore {
                image: texture.image,
                coordinate,
                array_index,
                value,
            });
        }
        Ok(())
    }

    /// naga reads a depth as a scalar and any other texel as four lanes. The IR's op has its own shape.
    fn reshape_texel(&mut self, texel: Expr, is_scalar: bool, wanted: Shape) -> Expr {
        if !is_scalar {
            return self.first_lanes(texel, Shape { rows: 4, ..wanted }, wanted.rows.into());
        }
        if wanted.rows == 1 {
            return texel;
        }
        // A depth is red, with no green or blue, and opaque.
        let lane = Shape { rows: 1, ..wanted };
        let mut components = vec![texel];
        for value in [0.0, 0.0, 1.0] {
            components.push(self.numbers(lane, &[wanted.scalar.bits_of(value)]));
        }
        components.truncate(wanted.rows.into());
        let ty = self.numeric(wanted);
        self.add(Expression::Compose { ty, components })
    }

    /// naga stores four lanes to any image, and HLSL's type for an image of one channel is a scalar.
    fn texel(&mut self, value: Value, format: ImageFormat) -> Result<Expr> {
        use ImageFormat::*;
        let vector = self.four_lanes(value)?;
        let has_one_channel = matches!(
            format,
            R8 | R8Snorm | R8ui | R8i | R16 | R16Snorm | R16ui | R16i | R16f | R32ui | R32i | R32f
        );
        if self.language != SourceLanguage::Hlsl || !has_one_channel {
            return Ok(vector);
        }
        let copy = self.add(Expression::Swizzle {
            size: size(4),
            vector,
            pattern: [0, 1, 2, 3].map(component),
        });
        self.body.function.named_expressions.insert(copy, markers::ONE_CHANNEL.into());
        Ok(copy)
    }

    fn four_lanes(&mut self, value: Value) -> Result<Expr> {
        let shape = self.shape(value)?;
        let expr = self.value(value)?;
        let ty = self.numeric(Shape { rows: 4, ..shape });
        let zeros = (shape.rows..4).map(|_| self.numbers(Shape { rows: 1, ..shape }, &[0]));
        let components: Vec<Expr> = [expr].into_iter().chain(zeros).collect();
        Ok(if components.len() == 1 {
            expr
        } else {
            self.add(Expression::Compose { ty, components })
        })
    }

    fn sample(&mut self, op: ImageOp, texture: Texture, sampler: Expr) -> Result<Expr> {
        let compares = op.kind.compares_depth;
        let projects = op.kind.is_projective;
        let extras = self.image_operands(op.image_operands)?;
        let (mut coordinate, next) =
            self.coordinate(op.coordinate, texture, projects || texture.ty.arrayed)?;
        let mut depth_ref = self.optional(op.depth_reference)?;
        let mut array_index = None;
        if projects && let Some(divisor) = next {
            let spread = if texture.axes > 1 {
                self.add(Expression::Splat { size: size(texture.axes as usize), value: divisor })
            } else {
                divisor
            };
            coordinate = self.binary(BinaryOperator::Divide, coordinate, spread);
            depth_ref = depth_ref.map(|depth| self.binary(BinaryOperator::Divide, depth, divisor));
        } else if let Some(arg) = next {
            let expr = self.add(Expression::Math {
                fun: naga::MathFunction::Round,
                arg,
                arg1: None,
                arg2: None,
                arg3: None,
            });
            array_index = Some(self.add(Expression::As { expr, target: naga::Scalar::I32 }));
        }
        let gather = match op.component {
            Some(channel) => match self.m.index_value(channel) {
                Some(lane) => Some(component(lane)),
                None => {
                    return Err(
                        self.lacks_specialization(channel, "that picks the channel of a gather")
                    );
                }
            },
            None if op.kind.action == ImageAction::Gather => Some(component(0)),
            None => None,
        };
        let level = match (extras.lod, extras.bias, extras.gradients) {
            (None, None, None) if gather.is_some() => SampleLevel::Zero,
            _ if gather.is_some() => return Err(lacks("a gather with a level or a bias")),
            // Only a comparison has a form of its own for the first level.
            (Some(lod), ..) if compares && self.m.bits(lod) == Some(0) => SampleLevel::Zero,
            (Some(_), ..) | (_, Some(_), _) | (.., Some(_)) if compares => {
                return Err(lacks("a depth comparison with a bias, gradients or a level above 0"));
            }
            (Some(lod), ..) if texture.is_depth => {
                let expr = self.value(lod)?;
                SampleLevel::Exact(self.add(Expression::As { expr, target: naga::Scalar::I32 }))
            }
            (Some(lod), ..) => SampleLevel::Exact(self.value(lod)?),
            (_, Some(bias), _) => SampleLevel::Bias(self.value(bias)?),
            (.., Some((x, y))) => SampleLevel::Gradient { x: self.value(x)?, y: self.value(y)? },
            _ => SampleLevel::Auto,
        };
        let image = texture.image;
        let offset = self.optional(extras.offset)?;
        Ok(self.add(Expression::ImageSample {
            image,
            sampler,
            gather,
            coordinate,
            array_index,
            offset,
            level,
            depth_ref,
            clamp_to_edge: false,
        }))
    }

    fn query(&mut self, inst: Value, texture: Texture, level: Option<Value>) -> Result<Expr> {
        let wanted = self.shape(inst)?;
        let image = texture.image;
        let unsigned = Shape { scalar: Scalar { kind: ScalarKind::Uint, width: 32 }, ..wanted };
        let query = match self.m.op(inst) {
            Op::ImageLevels => ImageQuery::NumLevels,
            Op::ImageSamples => ImageQuery::NumSamples,
            _ => ImageQuery::Size { level: self.optional(level)? },
        };
        let mut expr = self.add(Expression::ImageQuery { image, query });
        if texture.ty.arrayed && matches!(query, ImageQuery::Size { .. }) {
            let ty = self.numeric(unsigned);
            let layers = self.add(Expression::ImageQuery { image, query: ImageQuery::NumLayers });
            expr = self.add(Expression::Compose { ty, components: vec![expr, layers] });
        }
        Ok(self.bitcast(expr, unsigned, wanted))
    }
}
