//! A pass's shader in the IR, linked to what the pass gives it.
//!
//! Every kernel has the same kind of interface. Its resources are in set 0 and numbered from 0, its
//! uniforms are one table of words, and a fragment shader's only input is its position.

mod edits;
mod emulate;
mod link;
mod merge;
mod pixels;
mod source;
mod uniforms;
mod zeros;

use crate::Result;
use crate::assembly::{Image, Options};
use crate::expansion::{Read, TextureId};
pub use link::Linker;
use planish_ir::spirv::Decoration;
use planish_ir::{HashMap, HashSet, Module, Op, Value};
use planish_passes::{Pipeline, PreshaderOptions, Settings};
use planish_runtime::Sampler;
pub use uniforms::{Clock, Word};

#[derive(Clone, Debug)]
pub struct Kernel {
    /// The passes that it does the work of.
    pub passes: Vec<String>,
    pub module: Module,
    /// By binding. The module may have dropped some.
    pub bindings: Vec<Bind>,
    /// What it writes. Those of a draw are in the order of their locations.
    pub outputs: Vec<TextureId>,
    pub work: Work,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Bind {
    Texture(Read, Sampler),
    Sampler(Sampler),
    /// A storage image that it writes.
    Output(TextureId),
    Uniforms(Vec<Word>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    /// x, y, width and height.
    Draw([u32; 4]),
    Dispatch([u32; 3]),
}

/// Runs pipelines. The iterations of a pass have the same module, so it remembers each result.
pub struct Polisher {
    settings: Settings,
    known: HashMap<(&'static str, String), Module>,
}

/// Enough to see through calls and variables, and no more.
const SIMPLIFY: &str =
    "inline<hints=ignore>,repeat(sroa,promote,fold,simplify-flow,cse,dce),compact";

impl Polisher {
    pub fn new(options: Options) -> Self {
        let mut settings = Settings::default();
        settings.fast_math = options.fast_math;
        Polisher { settings, known: HashMap::default() }
    }

    fn run(
        &mut self,
        module: &mut Module,
        passes: &'static str,
        preshader: Option<PreshaderOptions>,
    ) -> Result<()> {
        module.resolve_aliases();
        planish_ir::verify(module)?;
        let key = (passes, format!("{preshader:?}{}", planish_ir::text::print(module)));
        if let Some(known) = self.known.get(&key) {
            *module = known.clone();
            return Ok(());
        }
        self.settings.preshader = preshader;
        passes.parse::<Pipeline>()?.run(module, &self.settings)?;
        zeros::defuse(module);
        self.known.insert(key, module.clone());
        Ok(())
    }

    /// Optimizes a kernel for good. A preshader's results get the binding after its last.
    pub fn finish(&mut self, kernel: &mut Kernel) -> Result<()> {
        let preshader = PreshaderOptions::new().binding(0, kernel.bindings.len() as u32);
        self.run(&mut kernel.module, "O,preshader,dce", Some(preshader))
    }
}

impl Kernel {
    /// The instructions of all functions.
    fn instructions(&self) -> Vec<Value> {
        edits::instructions(&self.module)
    }

    /// The binding that a handle or a pointer comes of.
    fn binding_of(&self, value: Value) -> Option<usize> {
        self.module
            .decoration_word(edits::root(&self.module, value), Decoration::Binding)
            .map(|binding| binding as usize)
    }

    /// The bindings that its code names, in order.
    pub fn used(&self) -> Vec<(usize, &Bind)> {
        let (m, all) = (&self.module, self.instructions());
        let globals =
            all.iter().flat_map(|&inst| m.args(inst)).filter(|&&arg| m.op(arg) == Op::Global);
        let used: HashSet<usize> = globals.filter_map(|&global| self.binding_of(global)).collect();
        self.bindings.iter().enumerate().filter(|(binding, _)| used.contains(binding)).collect()
    }

    pub fn reads(&self) -> Vec<Read> {
        self.used()
            .into_iter()
            .filter_map(
                |(_, bind)| if let Bind::Texture(read, _) = bind { Some(*read) } else { None },
            )
            .collect()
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
    fn simplify(&mut self, images: &[Image], polisher: &mut Polisher) -> Result<()> {
        polisher.run(&mut self.module, SIMPLIFY, None)?;
        for inst in self.instructions() {
            let is_query = matches!(self.module.op(inst), Op::ImageSize | Op::ImageSizeLod);
            let bind = is_query
                .then(|| self.bindings.get(self.binding_of(self.module.arg(inst, 0))?))
                .flatten();
            if let Some(&(Bind::Texture(Read { texture, .. }, _) | Bind::Output(texture))) = bind {
                let size = self
                    .module
                    .from_lanes(self.module.ty(inst), &images[texture.0].size.map(u64::from));
                self.module.replace(inst, size);
            }
        }
        polisher.run(&mut self.module, SIMPLIFY, None)
    }
}
