//! The execution plan, and its forms for people.

use crate::expansion::{Read, TextureId};
use crate::image::Image;
use crate::kernel::Word;
use planish_runtime::{Preshader, Program, Sampler};
use serde::Serialize;
use std::collections::BTreeMap;

/// All that it takes to draw frames. It depends on no device.
#[derive(Debug, Serialize)]
pub struct Plan {
    pub(crate) size: [u32; 2],
    pub(crate) passes: Vec<PlannedPass>,
    pub(crate) programs: Vec<PlannedProgram>,
    pub(crate) textures: BTreeMap<TextureId, PlannedTexture>,
    pub(crate) images: Vec<PlannedImage>,
    pub(crate) commands: Vec<Command>,
    pub(crate) render: TextureId,
    pub(crate) warnings: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct PlannedPass {
    /// The passes of the render graph that it does the work of.
    pub merged: Vec<String>,
    pub program: usize,
    pub inputs: Vec<Read>,
    pub outputs: Vec<TextureId>,
}

#[derive(Debug, Serialize)]
pub struct PlannedProgram {
    pub operations: usize,
    pub preshader_operations: usize,
    #[serde(skip)]
    pub program: Program,
    #[serde(skip)]
    pub words: Vec<u32>,
    /// Its tables of uniforms, by binding.
    #[serde(skip)]
    pub tables: Vec<(usize, Vec<Word>)>,
    #[serde(skip)]
    pub preshader: Option<Preshader>,
}

/// When a texture is alive, by the indices of passes, and which images hold it.
#[derive(Debug, Serialize)]
pub struct PlannedTexture {
    pub id: String,
    pub first_write: Option<usize>,
    pub last_read: Option<usize>,
    /// Whether the next frame reads it.
    pub persistent: bool,
    /// Two take turns, from frame to frame.
    pub images: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Lifetime {
    Pooled,
    Persistent,
}

#[derive(Debug, Serialize)]
pub struct PlannedImage {
    pub id: String,
    pub kind: Lifetime,
    pub size: [u32; 2],
    pub format: String,
    #[serde(skip)]
    pub image: Image,
}

/// What is bound lasts until the next draw or dispatch.
#[derive(Debug, Serialize)]
#[serde(tag = "op")]
pub enum Command {
    /// Gives the programs the time and the frame's number, and runs their preshaders.
    SetGlobal,
    BindProgram {
        program: usize,
    },
    BindTexture {
        unit: usize,
        #[serde(flatten)]
        read: Read,
    },
    BindSampler {
        unit: usize,
        #[serde(serialize_with = "sampler_name")]
        sampler: Sampler,
    },
    BindStorage {
        unit: usize,
        texture: TextureId,
    },
    BindTarget {
        texture: TextureId,
    },
    Clear {
        texture: TextureId,
        colour: [f32; 4],
    },
    Draw {
        viewport: [u32; 4],
    },
    Dispatch {
        workgroups: [u32; 3],
    },
}

fn sampler_name<S: serde::Serializer>(sampler: &Sampler, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&format!("{:?}, {:?}", sampler.filter, sampler.wrap).to_lowercase())
}

impl Plan {
    /// How many draws and dispatches a frame has.
    pub fn pass_count(&self) -> usize {
        self.passes.len()
    }

    /// How many images the pool has. They hold the textures that live only within a frame.
    pub fn pooled_count(&self) -> usize {
        self.images.iter().filter(|image| image.kind == Lifetime::Pooled).count()
    }

    /// What the compiler assumed, or changed to fit.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The image that holds a texture in a frame of this number.
    pub(crate) fn image(&self, Read { texture, previous }: Read, frame: usize) -> usize {
        let images = &self.textures[&texture].images;
        images[(frame + usize::from(previous)) % images.len()]
    }

    /// The passes and the textures, for Graphviz. A dashed edge comes from the frame before.
    pub fn dot(&self) -> String {
        let label = |lines: &[String]| {
            lines
                .iter()
                .map(|line| line.replace('\\', "\\\\").replace('"', "\\\""))
                .collect::<Vec<_>>()
                .join("\\n")
        };
        let mut text = String::from(
            "digraph plan {\n  node [fontname=\"sans-serif\", fontsize=11, style=filled];\n",
        );
        for (&id, texture) in &self.textures {
            let PlannedImage { id: image, size: [width, height], format, .. } =
                &self.images[texture.images[0]];
            let outlines = if id == self.render { 2 } else { 1 };
            let lines =
                label(&[texture.id.clone(), format!("{width}x{height} {format}, in {image}")]);
            text += &format!(
                "  t{} [label=\"{lines}\", fillcolor=\"#f4f4f4\", peripheries={outlines}];\n",
                id.0
            );
        }
        for (index, pass) in self.passes.iter().enumerate() {
            text += &format!(
                "  p{index} [label=\"{}\", shape=box, fillcolor=\"#d6e8f7\"];\n",
                label(&pass.merged)
            );
            for read in &pass.inputs {
                let style = if read.previous { " [style=dashed, constraint=false]" } else { "" };
                text += &format!("  t{} -> p{index}{style};\n", read.texture.0);
            }
            for texture in &pass.outputs {
                text += &format!("  p{index} -> t{};\n", texture.0);
            }
        }
        text + "}\n"
    }
}
