//! The render graph. Each texture is written once: a pass that writes a name again makes a new one.

use crate::analysis::Argument;
use crate::definition::{self, Viewport};
use crate::library::Effect;
use crate::syntax::{Span, Surface};
use indexmap::IndexMap;
use serde::Serialize;
use std::sync::Arc;

#[derive(Debug, Serialize)]
pub struct RenderGraph {
    pub size: [u32; 2],
    pub textures: Vec<Texture>,
    pub passes: Vec<Pass>,
    pub surfaces: Vec<SurfaceWrite>,
    pub render: TextureId,
    pub warnings: Vec<String>,
}

/// An index into [`RenderGraph::textures`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub struct TextureId(pub usize);

/// As its definition has it. Assembly says whether the size and the format will do.
#[derive(Clone, Debug, Serialize)]
pub struct Texture {
    pub id: String,
    /// A side has none where its definition cannot be read.
    pub size: [Option<i64>; 2],
    /// With none it is `rgba16f`, or what a compute shader stores.
    pub format: Option<String>,
    pub clear: [f32; 4],
    #[serde(skip)]
    pub effect: Option<Arc<Effect>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Read {
    pub texture: TextureId,
    /// Whether it sees the texture as the last frame left it.
    pub previous: bool,
}

#[derive(Debug, Serialize)]
pub struct Pass {
    pub id: String,
    pub effect: Arc<Effect>,
    /// Its place among the effect's passes.
    #[serde(skip)]
    pub index: usize,
    pub program: String,
    pub defines: IndexMap<String, Argument>,
    pub uniforms: IndexMap<String, Vec<f64>>,
    pub inputs: IndexMap<String, Read>,
    pub outputs: IndexMap<String, TextureId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub viewport: Option<Viewport>,
}

impl Pass {
    pub fn definition(&self) -> crate::Result<&definition::Pass> {
        Ok(&self.effect.definition()?.passes[self.index])
    }
}

#[derive(Debug, Serialize)]
pub struct SurfaceWrite {
    pub surface: Surface,
    pub texture: TextureId,
    #[serde(skip)]
    pub span: Span,
}
