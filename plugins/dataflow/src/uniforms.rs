//! Reads of uniform buffers and push constants, by byte offset.

use crate::errors::lacks;
use crate::graph::{Detail, NodeId, Resource, Shape};
use crate::lower::{Lowering, resource};
use crate::values::{Index, Lowered};
use planish_sdk::spirv::Decoration;
use planish_sdk::{Result, Subject, Type, TypeKind, Value};

/// The bytes of a scalar.
const WORD: u32 = 4;

/// A part of a buffer.
#[derive(Clone)]
struct Region {
    ty: Type,
    path: String,
    offset: u32,
    /// The indices that are no constants, each with its stride.
    indices: Vec<(NodeId, u32)>,
    /// The strides between the columns of a matrix here, and between the lanes of a vector.
    strides: [u32; 2],
}

impl Lowering<'_> {
    pub fn uniform(&mut self, root: Value, path: &[Index]) -> Result<Lowered> {
        let buffer = resource(self.m, root);
        let mut region = Region {
            ty: self.pointee(root)?.1,
            path: buffer.name.clone(),
            offset: 0,
            indices: Vec::new(),
            strides: [0, WORD],
        };
        for &index in path {
            region = self.step(region, index)?;
        }
        self.read_region(&buffer, region)
    }

    fn step(&self, mut region: Region, index: Index) -> Result<Region> {
        let (part, stride) = match (self.m.kind(region.ty), index) {
            (TypeKind::Struct(members), Index::Fixed(index)) => {
                let member = Subject::Member(region.ty, index);
                let word = |kind| self.m.decoration_word(member, kind).unwrap_or(0);
                region.strides = match self.m.decoration(member, Decoration::RowMajor) {
                    Some(_) if word(Decoration::MatrixStride) > 0 => {
                        [WORD, word(Decoration::MatrixStride)]
                    }
                    _ => [word(Decoration::MatrixStride), WORD],
                };
                let path = [&region.path, self.m.name(member).unwrap_or_default()]
                    .join(".")
                    .trim_matches('.')
                    .into();
                return Ok(Region {
                    ty: members[index as usize],
                    offset: region.offset + word(Decoration::Offset),
                    path,
                    ..region
                });
            }
            (TypeKind::Array { element, stride: Some(stride), .. }, _) => (element, stride),
            (TypeKind::Matrix { column, .. }, _) => (column, region.strides[0]),
            (TypeKind::Vector { lane, .. }, _) => (lane, region.strides[1]),
            _ => return Err(lacks("uniform without a layout")),
        };
        match index {
            Index::Fixed(index) => {
                region.offset = region.offset.wrapping_add(index.wrapping_mul(stride));
                region.path += &format!("[{index}]");
            }
            Index::Node(node) => {
                region.indices.push((node, stride));
                region.path += "[_]";
            }
        }
        Ok(Region { ty: part, ..region })
    }

    fn read_region(&mut self, buffer: &Resource, region: Region) -> Result<Lowered> {
        let shape = self.shape(region.ty)?;
        if let Some(shape) =
            shape.filter(|&Shape(_, lanes)| lanes == 1 || region.strides[1] == WORD)
        {
            let (args, strides): (Vec<_>, _) = region.indices.into_iter().unzip();
            let detail = Detail::Uniform {
                path: region.path,
                buffer: buffer.clone(),
                offset: region.offset,
                strides,
            };
            return Ok(Lowered::Node(self.graph.add("uniform", shape, &args, detail)));
        }
        let count = self.m.parts(region.ty).len() as u32;
        let parts = (0..count)
            .map(|index| self.read_region(buffer, self.step(region.clone(), Index::Fixed(index))?));
        let parts = Lowered::Parts(parts.collect::<Result<_>>()?);
        Ok(match shape {
            // The lanes of a column of a row-major matrix are not side by side.
            Some(shape) => Lowered::Node(self.graph.plain("construct", shape, &parts.leaves())),
            None => parts,
        })
    }
}
