//! The ops on textures. A node names its texture and its sampler, which are no values of the graph.

use crate::errors::lacks;
use crate::graph::Detail;
use crate::lower::Lowering;
use crate::values::Lowered;
use planish_sdk::spirv::{Dim, ImageOperands};
use planish_sdk::{Op, Result, Type, TypeKind, Value};

/// In the order that SPIR-V lists their operands.
const ROLES: [(ImageOperands, &str); 4] = [
    (ImageOperands::BIAS, "bias"),
    (ImageOperands::LOD, "lod"),
    (ImageOperands::CONST_OFFSET, "offset"),
    (ImageOperands::OFFSET, "offset"),
];

impl Lowering<'_> {
    fn is_plain_texture(&self, ty: Type) -> bool {
        match self.m.kind(ty) {
            TypeKind::SampledImage(image) => self.is_plain_texture(image),
            TypeKind::Image { operands: [dim, _, 0, 0, 1, _], .. } => dim <= Dim::DimCube as u32,
            _ => false,
        }
    }

    /// Nothing, for another kind of op.
    pub fn texture(&mut self, inst: Value, op: Op, args: &[Value]) -> Result<Option<Lowered>> {
        let mut roles = match op {
            Op::Combine | Op::ImageOf | Op::ImageSize => Vec::new(),
            Op::Sample | Op::SampleLod | Op::Fetch => vec!["coordinate"],
            Op::ImageSizeLod => vec!["lod"],
            _ => return Ok(None),
        };
        let &[image, ref others @ ..] = args else { return Ok(None) };
        let mut handles = |value| match self.lowered(value)? {
            Lowered::Handles(handles) => Ok(handles),
            _ => Err(lacks("choice between textures")),
        };
        let found = handles(image)?;
        match op {
            Op::Combine if let &[sampler, ..] = others => {
                return Ok(Some(Lowered::Handles([found, handles(sampler)?].concat())));
            }
            Op::ImageOf => return Ok(Some(Lowered::Handles(found[..1].into()))),
            _ if !self.is_plain_texture(self.m.type_of(image)) => {
                return Err(lacks("storage images, and no textures with layers or samples"));
            }
            _ => {}
        }
        let (own, rest) = others.split_at(roles.len());
        let mask = ImageOperands::from_bits_retain(
            rest.first().map_or(0, |&mask| self.m.bits(mask) as u32),
        );
        roles.extend(ROLES.iter().filter(|role| mask.contains(role.0)).map(|role| role.1));
        let operands = [own, rest.get(1..).unwrap_or_default()].concat();
        if operands.len() != roles.len() {
            return Err(lacks("texture operands but a bias, a level and an offset"));
        }
        let sampler = found.last().cloned().filter(|_| matches!(op, Op::Sample | Op::SampleLod));
        let nodes = self.nodes(&operands)?;
        let detail = Detail::Texture { texture: found[0].clone(), sampler, roles };
        Ok(Some(Lowered::Node(self.graph.add(op.name(), self.result_shape(inst)?, &nodes, detail))))
    }
}
