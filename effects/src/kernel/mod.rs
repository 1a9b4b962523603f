//! A pass's shader in the IR, linked to what the pass gives it.
//!
//! Every kernel has the same kind of interface. Its resources are in set 0 and numbered from 0, its
//! uniforms are one table of words, and a fragment shader's only input is its position.

mod edits;
mod emulate;
mod link;
mod merge;
mod optimizer;
mod own_pixel;
mod source;
mod uniforms;
mod zeros;

use crate::Result;
use crate::expansion::{Read, TextureId};
use crate::image::Image;
pub use link::Linker;
pub use optimizer::KernelOptimizer;
use planish_ir::spirv::Decoration;
use planish_ir::{HashSet, Module, Op, Value};
use planish_runtime::Sampler;
pub use uniforms::{Clock, Word};

/// The shader of one draw or dispatch.
#[derive(Clone, Debug)]
pub struct Kernel {
    /// The passes that it does the work of.
    pub passes: Vec<String>,
    pub module: Module,
    /// Indexed by binding. The module may have dropped some.
    pub bindings: Vec<Bind>,
    /// What it writes. Those of a draw are in the order of their locations.
    pub outputs: Vec<TextureId>,
    pub work: Work,
}

/// What a kernel is given at one binding.
#[derive(Clone, Debug, PartialEq)]
pub enum Bind {
    /// A texture that it reads, with the sampler for a combined descriptor.
    Texture(Read, Sampler),
    Sampler(Sampler),
    /// A storage image that it writes.
    Output(TextureId),
    Uniforms(Vec<Word>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    /// The x, y, width and height of the viewport.
    Draw([u32; 4]),
    /// How many workgroups run along each axis.
    Dispatch([u32; 3]),
}

impl Kernel {
    /// The instructions of all functions.
    fn instructions(&self) -> Vec<Value> {
        edits::instructions(&self.module)
    }

    /// The binding that a handle or a pointer comes from.
    fn binding_of(&self, value: Value) -> Option<usize> {
        self.module
            .decoration_word(self.module.variable_behind(value), Decoration::Binding)
            .map(|binding| binding as usize)
    }

    /// The bindings that its code names, in order.
    pub fn used(&self) -> Vec<(usize, &Bind)> {
        let m = &self.module;
        let all = self.instructions();
        let globals =
            all.iter().flat_map(|&inst| m.args(inst)).filter(|&&arg| m.op(arg) == Op::Global);
        let used: HashSet<usize> = globals.filter_map(|&global| self.binding_of(global)).collect();
        self.bindings.iter().enumerate().filter(|(binding, _)| used.contains(binding)).collect()
    }

    /// The textures that its code reads, in the order of their bindings.
    pub fn reads(&self) -> Vec<Read> {
        let mut reads = Vec::new();
        for (_, bind) in self.used() {
            if let &Bind::Texture(read, _) = bind {
                reads.push(read);
            }
        }
        reads
    }

    /// Whether it draws every pixel of its outputs.
    pub fn covers(&self, images: &[Image]) -> bool {
        let [width, height] = images[self.outputs[0].0].size;
        let discards = self
            .module
            .count_instructions(|op| matches!(op, Op::Kill | Op::Terminate | Op::Demote));
        self.work == Work::Draw([0, 0, width, height]) && discards == 0
    }

    /// Gives it the sizes of its textures as constants, and folds what follows from its constants.
    fn simplify(&mut self, images: &[Image], optimizer: &mut KernelOptimizer) -> Result<()> {
        optimizer.simplify(&mut self.module)?;
        for inst in self.instructions() {
            let m = &self.module;
            if let (Op::ImageSize | Op::ImageSizeLod, &[image, ..]) = (m.op(inst), m.args(inst))
                && let Some(binding) = self.binding_of(image)
                && let Some(&(Bind::Texture(Read { texture, .. }, _) | Bind::Output(texture))) =
                    self.bindings.get(binding)
            {
                let ty = m.ty(inst);
                let size = self.module.from_lanes(ty, &images[texture.0].size.map(u64::from));
                self.module.replace(inst, size);
            }
        }
        optimizer.simplify(&mut self.module)
    }
}
