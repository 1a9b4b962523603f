//! Matches a shader's textures, inputs and outputs with those of its pass.

use super::edits::{self, floats, variables};
use super::uniforms::Table;
use super::{Bind, Kernel, KernelOptimizer, Work, source};
use crate::definition::SamplerType;
use crate::expansion::{Pass, TextureId};
use crate::image::Image;
use crate::options::Options;
use crate::{Code, Error, Result, limits};
use planish_ir::spirv::{BuiltIn, Decoration, Dim, StorageClass};
use planish_ir::{HashMap, Module, Op, Type, Value};
use planish_runtime::{
    Encoding, Filter, ImageKind, Program, Resource, ResourceKind, Sampler, Slot, Stage, Wrap,
};

pub struct Linker<'l> {
    options: Options,
    screen: [u32; 2],
    images: &'l mut [Image],
    pub optimizer: KernelOptimizer,
    pub warnings: Vec<String>,
    /// By the effect, the pass and the defines. Each has the name of its file.
    compiled: HashMap<String, (String, Module)>,
}

fn link_error(message: String) -> Error {
    Code::ShaderLink.error(message)
}

fn sampler(kind: Option<&SamplerType>) -> Sampler {
    let mut sampler = Sampler::default();
    sampler.filter = if matches!(kind, None | Some(SamplerType::Nearest)) {
        Filter::Nearest
    } else {
        Filter::Linear
    };
    sampler.wrap = if kind == Some(&SamplerType::Repeat) { Wrap::Repeat } else { Wrap::Clamp };
    sampler
}

/// The entry of `given` for a shader's variable: that of its name, or the only one where both have one.
fn matching<T: Copy>(
    given: &indexmap::IndexMap<String, T>,
    name: &str,
    is_only: bool,
) -> Option<T> {
    let without_prefix = name.strip_prefix("u_").and_then(|bare| given.get(bare));
    match given.get(name).or(without_prefix) {
        Some(&found) => Some(found),
        None if is_only && given.len() == 1 => given.values().next().copied(),
        None => None,
    }
}

impl<'l> Linker<'l> {
    pub fn new(options: Options, screen: [u32; 2], images: &'l mut [Image]) -> Self {
        Linker {
            options,
            screen,
            images,
            optimizer: KernelOptimizer::new(options.fast_math),
            warnings: Vec::new(),
            compiled: HashMap::default(),
        }
    }

    pub fn link(&mut self, pass: &Pass) -> Result<Kernel> {
        let key = format!("{:p} {} {:?}", pass.effect, pass.index, pass.defines);
        if !self.compiled.contains_key(&key) {
            let (path, text) = pass.effect.program(&pass.program)?;
            let file = path.to_string_lossy().into_owned();
            let module =
                source::compile(pass, &path, &text).map_err(|error| error.in_file(&file))?;
            self.compiled.insert(key.clone(), (file, module));
        }
        let (file, module) = self.compiled[&key].clone();
        self.kernel(pass, module, &file)
            .map_err(|error| error.coded(Code::ShaderLink).in_file(&file))
    }

    fn kernel(&mut self, pass: &Pass, mut module: Module, file: &str) -> Result<Kernel> {
        use StorageClass::*;
        let globals = [UniformConstant, Uniform, StorageBuffer]
            .map(|class| variables(&module, class))
            .concat();
        for (binding, &global) in (0..).zip(&globals) {
            module.set_decoration_word(global, Decoration::DescriptorSet, 0);
            module.set_decoration_word(global, Decoration::Binding, binding);
        }
        let program = Program::new(&module, &module.entry_points[0], &Default::default())?;
        let resources = &program.interface().resources;
        let outputs = pass.outputs.values().copied().collect();
        let mut kernel = Kernel {
            passes: vec![pass.id.clone()],
            module,
            bindings: Vec::new(),
            outputs,
            work: self.work(pass, program.interface().stage)?,
        };
        let mut table = Table::new(pass, self.screen)?;
        for resource in resources {
            let global = match resource.slot {
                Slot::Descriptor { binding, .. } => globals.get(binding as usize).copied(),
                _ => variables(&kernel.module, PushConstant).first().copied(),
            };
            match (&resource.kind, global) {
                (ResourceKind::Uniforms(layout), Some(global)) if resource.count == 1 => {
                    table.add(global, &resource.name, layout)?
                }
                (_, Some(global)) => {
                    kernel.module.set_decoration_word(
                        global,
                        Decoration::Binding,
                        kernel.bindings.len() as u32,
                    );
                    kernel.bindings.push(self.bind(pass, resource, resources)?);
                }
                _ => {}
            }
        }
        limits::check_textures(kernel.reads().len(), pass)?;
        let emulates = matches!(kernel.work, Work::Dispatch(_)) && !self.options.has_compute;
        let simplifies = self.options.optimizes || emulates;
        for name in table.lower(&mut kernel, simplifies)? {
            let warning =
                format!("{file} reads the uniform `{name}`, which has no value and is zero");
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        match kernel.work {
            Work::Draw(area) => connect_stage(&mut kernel, pass, area)?,
            Work::Dispatch(_) => require_storage_outputs(&kernel, pass)?,
        }
        if simplifies {
            kernel.simplify(self.images, &mut self.optimizer)?;
        }
        if emulates && let Stage::Compute { workgroup } = program.interface().stage {
            kernel.emulate(workgroup, self.images)?;
            kernel.simplify(self.images, &mut self.optimizer)?;
        }
        Ok(kernel)
    }

    fn work(&self, pass: &Pass, stage: Stage) -> Result<Work> {
        let size = |texture: &TextureId| self.images[texture.0].size;
        let first = pass.outputs.values().map(size).next().unwrap_or(self.screen);
        match stage {
            Stage::Compute { workgroup } => {
                limits::groups(pass, workgroup, first).map(Work::Dispatch)
            }
            _ => limits::area(pass, &pass.outputs.values().map(size).collect::<Vec<_>>())
                .map(Work::Draw),
        }
        .map_err(|error| pass.effect.blame(error))
    }

    fn bind(&mut self, pass: &Pass, resource: &Resource, all: &[Resource]) -> Result<Bind> {
        let name = &resource.name;
        let is_plain = |kind: ImageKind| {
            kind.dim == Dim::Dim2D
                && !(kind.arrayed || kind.multisampled || kind.format.is_integer())
        };
        let sampler =
            sampler(pass.definition()?.sampler_types.get(name).filter(|_| resource.has_sampler()));
        if resource.count > 1
            || resource.is_compared
            || !resource.image().map_or(resource.has_sampler(), is_plain)
        {
            let code =
                if !self.options.has_compute && matches!(resource.kind, ResourceKind::Storage(_)) {
                    Code::ComputeUnsupportedFeature
                } else {
                    Code::ShaderLink
                };
            return Err(code
                .error(format!("an effect cannot be given `{name}`"))
                .help("it can have uniforms, samplers, and 2D textures of floats"));
        }
        let Some(kind) = resource.image() else { return Ok(Bind::Sampler(sampler)) };
        let is_only = all
            .iter()
            .filter(|other| other.image().is_some() && other.is_writable == resource.is_writable)
            .count()
            == 1;
        let lacking = |what: &str, known: Vec<&str>| {
            link_error(format!(
                "the shader has the texture `{name}`, and the pass has no such {what}"
            ))
            .among(name, known)
        };
        let (bind, texture) = if resource.is_writable {
            let texture = matching(&pass.outputs, name, is_only).ok_or_else(|| {
                lacking("output", pass.outputs.keys().map(String::as_str).collect())
            })?;
            (Bind::Output(texture), texture)
        } else {
            let read = matching(&pass.inputs, name, is_only).ok_or_else(|| {
                lacking("input", pass.inputs.keys().map(String::as_str).collect())
            })?;
            (Bind::Texture(read, sampler), read.texture)
        };
        let image = &mut self.images[texture.0];
        if matches!(resource.kind, ResourceKind::StorageImage(_)) && image.format != kind.format {
            let is_usual = matches!(
                (kind.format.encoding, kind.format.bits),
                (Encoding::Float, _) | (Encoding::Unorm, 8)
            );
            if !(image.is_implicit && resource.is_writable && is_usual) {
                return Err(link_error(format!(
                    "the shader gives `{name}` another format than its texture has"
                )));
            }
            image.format = kind.format;
        }
        Ok(bind)
    }
}

fn require_storage_outputs(kernel: &Kernel, pass: &Pass) -> Result<()> {
    for (name, &texture) in &pass.outputs {
        if !kernel.bindings.contains(&Bind::Output(texture)) {
            return Err(link_error(format!(
                "the pass has the output `{name}`, and the shader writes no storage texture of that name"
            )));
        }
    }
    Ok(())
}

fn name_of(m: &Module, variable: Value) -> String {
    m.name(variable).unwrap_or_default().into_owned()
}

/// Works a fragment shader's coordinate out from its position, and puts its outputs in the pass's order.
fn connect_stage(kernel: &mut Kernel, pass: &Pass, [x, y, width, height]: [u32; 4]) -> Result<()> {
    let m = &mut kernel.module;
    let vec2 = m.vector(Type::F32, 2);
    if kernel.bindings.iter().any(|bind| matches!(bind, Bind::Output(_))) {
        return Err(link_error("a fragment shader cannot write a storage texture here".into()));
    }
    for input in variables(m, StorageClass::Input) {
        if m.built_in(input) == Some(BuiltIn::FragCoord) {
            continue;
        } else if m.built_in(input).is_some() || m.pointee_of(input) != vec2 {
            return Err(link_error(format!(
                "nothing gives the shader its input `{}`",
                name_of(m, input)
            ))
            .help("it can have its position, and a vec2 that runs from 0 to 1"));
        }
        edits::privatize(m, input);
        let position = edits::position(m);
        let [corner, size] =
            [[x, y], [width, height]].map(|pair| floats(m, &pair.map(|side| side as f32)));
        let mut b = edits::prologue(m);
        let at = edits::load_position(&mut b, position);
        let inside = b.op(Op::FSub, &[at, corner]);
        let uv = b.op(Op::FDiv, &[inside, size]);
        b.effect(Op::Store, &[input, uv]);
    }
    let mut outputs = variables(m, StorageClass::Output);
    let is_colour = |&output: &Value| {
        m.built_in(output).is_none()
            && m.shape(m.pointee_of(output)).is_some_and(|shape| shape.scalar.is_float())
    };
    if outputs.len() != pass.outputs.len() || !outputs.iter().all(is_colour) {
        return Err(link_error(format!(
            "the pass has {} outputs, and the shader must have as many colours of floats",
            pass.outputs.len()
        )));
    }
    let is_named = outputs.iter().all(|&output| pass.outputs.contains_key(&name_of(m, output)));
    outputs.sort_by_key(|&output| {
        (
            pass.outputs.get_index_of(&name_of(m, output)).filter(|_| is_named),
            m.decoration_word(output, Decoration::Location),
        )
    });
    for (location, output) in (0..).zip(outputs) {
        m.set_decoration_word(output, Decoration::Location, location);
    }
    Ok(())
}
