//! Reads of uniform buffers and push constants, by byte offset.

use crate::graph::{Detail, NodeId, Resource, Shape};
use crate::held::{Held, Index};
use crate::lower::{Lowering, lacks, resource};
use planish_sdk::spirv::Decoration;
use planish_sdk::{Result, Subject, Type, TypeKind, Value};

/// The bytes of a scalar.
const WORD: u32 = 4;

/// A part of a buffer.
#[derive(Clone)]
struct Spot {
    ty: Type,
    path: String,
    offset: u32,
    /// The indices that are no constants, each with its stride.
    indices: Vec<(NodeId, u32)>,
    /// The strides between the columns of a matrix here, and between the lanes of a vector.
    strides: [u32; 2],
}

impl Lowering<'_> {
    pub fn uniform(&mut self, root: Value, path: &[Index]) -> Result<Held> {
        let buffer = resource(self.m, root);
        let whole = Spot {
            ty: self.pointee(root)?.1,
            path: buffer.name.clone(),
            offset: 0,
            indices: Vec::new(),
            strides: [0, WORD],
        };
        let spot = path.iter().try_fold(whole, |spot, &index| self.step(spot, index))?;
        self.read_spot(&buffer, spot)
    }

    fn step(&self, mut spot: Spot, index: Index) -> Result<Spot> {
        let (part, stride) = match (self.m.kind(spot.ty), index) {
            (TypeKind::Struct(members), Index::Fixed(index)) => {
                let member = Subject::Member(spot.ty, index);
                let word = |kind| self.m.decoration_word(member, kind).unwrap_or(0);
                spot.strides = match self.m.decoration(member, Decoration::RowMajor) {
                    Some(_) if word(Decoration::MatrixStride) > 0 => {
                        [WORD, word(Decoration::MatrixStride)]
                    }
                    _ => [word(Decoration::MatrixStride), WORD],
                };
                let path = [&spot.path, self.m.name(member).unwrap_or_default()]
                    .join(".")
                    .trim_matches('.')
                    .into();
                return Ok(Spot {
                    ty: members[index as usize],
                    offset: spot.offset + word(Decoration::Offset),
                    path,
                    ..spot
                });
            }
            (TypeKind::Array { element, stride: Some(stride), .. }, _) => (element, stride),
            (TypeKind::Matrix { column, .. }, _) => (column, spot.strides[0]),
            (TypeKind::Vector { lane, .. }, _) => (lane, spot.strides[1]),
            _ => return Err(lacks("uniform without a layout")),
        };
        match index {
            Index::Fixed(index) => {
                spot.offset = spot.offset.wrapping_add(index.wrapping_mul(stride));
                spot.path += &format!("[{index}]");
            }
            Index::Node(node) => {
                spot.indices.push((node, stride));
                spot.path += "[_]";
            }
        }
        Ok(Spot { ty: part, ..spot })
    }

    fn read_spot(&mut self, buffer: &Resource, spot: Spot) -> Result<Held> {
        let shape = self.shape(spot.ty)?;
        if let Some(shape) = shape.filter(|&Shape(_, lanes)| lanes == 1 || spot.strides[1] == WORD)
        {
            let (args, strides): (Vec<_>, _) = spot.indices.into_iter().unzip();
            let detail = Detail::Uniform {
                path: spot.path,
                buffer: buffer.clone(),
                offset: spot.offset,
                strides,
            };
            return Ok(Held::Node(self.graph.add("uniform", shape, &args, detail)));
        }
        let count = self.m.parts(spot.ty).len() as u32;
        let parts = (0..count)
            .map(|index| self.read_spot(buffer, self.step(spot.clone(), Index::Fixed(index))?));
        let parts = Held::Parts(parts.collect::<Result<_>>()?);
        Ok(match shape {
            // The lanes of a column of a row-major matrix are not side by side.
            Some(shape) => Held::Node(self.graph.plain("construct", shape, &parts.leaves())),
            None => parts,
        })
    }
}
