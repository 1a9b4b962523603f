//! The JSON, as `docs/dataflow.md` describes it.

use anyhow::{Context, Result, bail};
use planish::ir::spirv::BuiltIn;
use planish::ir::{Scalar, ScalarKind, Shape};
use planish::runtime::{Binding, Lane, Place, Slot, Stage};
use serde::Deserialize;

/// The bits of each lane of a node's value.
pub type Lanes = [u64; 4];

#[derive(Deserialize)]
pub struct File {
    pub format: u32,
    pub graphs: Vec<Graph>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub enum Rate {
    Draw,
    Vertex,
    Pixel,
}

impl Rate {
    pub fn of(stage: Stage) -> Option<Rate> {
        match stage {
            Stage::Vertex => Some(Rate::Vertex),
            Stage::Fragment => Some(Rate::Pixel),
            _ => None,
        }
    }
}

#[derive(Deserialize)]
pub struct Graph {
    pub rate: Rate,
    pub entry: String,
    pub nodes: Vec<Node>,
    pub outputs: Vec<Output>,
    pub discard: Option<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Port {
    location: Option<u32>,
    built_in: Option<u32>,
    pub slot: Option<usize>,
    component: u32,
}

impl Port {
    pub fn lane(&self, index: usize) -> Result<Lane> {
        let place = self
            .location
            .map(Place::Location)
            .or(self.built_in.and_then(BuiltIn::from_u32).map(Place::BuiltIn));
        Ok(Lane {
            place: place.context("a port has no place")?,
            component: self.component.saturating_add(index as u32),
        })
    }
}

#[derive(Deserialize)]
pub struct Output {
    #[serde(flatten)]
    pub port: Port,
    pub node: usize,
}

#[derive(Clone, Copy, Default, Deserialize)]
pub struct Resource {
    set: Option<u32>,
    binding: Option<u32>,
}

impl Resource {
    pub fn binding(self) -> Binding {
        let push = Binding { slot: Slot::PushConstants, element: 0 };
        self.set.zip(self.binding).map_or(push, |(set, binding)| Binding::at(set, binding))
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Node {
    pub op: String,
    #[serde(rename = "type")]
    ty: String,
    pub args: Vec<usize>,
    pub bits: Vec<u64>,
    #[serde(flatten)]
    pub port: Port,
    pub buffer: Resource,
    pub offset: usize,
    pub strides: Vec<usize>,
    pub lanes: Vec<usize>,
    pub texture: Resource,
    pub sampler: Option<Resource>,
    pub roles: Vec<String>,
    pub function: String,
}

impl Node {
    pub fn shape(&self) -> Result<Shape> {
        let (rows, name) = match self.ty.as_bytes() {
            [b'v', b'e', b'c', len @ b'2'..=b'4', b'<', name @ .., b'>'] => (len - b'0', name),
            name => (1, name),
        };
        let scalar = match name {
            b"bool" => Scalar::BOOL,
            b"i32" => Scalar { kind: ScalarKind::Sint, width: 32 },
            b"u32" => Scalar { kind: ScalarKind::Uint, width: 32 },
            b"f32" => Scalar { kind: ScalarKind::Float, width: 32 },
            _ => bail!("`{}` is no type", self.ty),
        };
        Ok(Shape { scalar, rows, columns: 1 })
    }
}
