//! Makes the job of `planish run` from its flags.

use super::{Named, named};
use crate::flags::sides;
use crate::inputs::Input;
use crate::ledger::Ledger;
use crate::pictures;
use crate::report::Stop;
use crate::warnings::Warnings;
use clap::{Args, ValueEnum};
use planish::ir::Module;
use planish::runtime::{
    self, Constant, Job, Program, Resource, ResourceKind, Sampler, Specialization, parse_number,
};
use planish::{Error, Result, Shader};
use std::num::NonZeroU32;
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "Inputs")]
pub struct Feed {
    /// The frame, and the size of images that are not given [default: 256x256]
    #[arg(long, value_name = "WxH", value_parser = sides::<2>)]
    size: Option<[u32; 2]>,
    /// How many workgroups a compute shader runs [default: 1]
    #[arg(long, value_name = "XxYxZ", value_parser = sides::<3>)]
    groups: Option<[u32; 3]>,
    /// How many vertices a vertex shader runs [default: 3]
    #[arg(long, value_name = "N")]
    vertices: Option<NonZeroU32>,
    /// Set a uniform, a buffer or part of one, an input or a specialization constant, as in
    /// time=2.5 or lights[0].colour=1,0.5,0
    #[arg(long, value_name = "NAME=VALUES", value_parser = named::<String>)]
    set: Vec<Named<String>>,
    /// Set a specialization constant by its id
    #[arg(long, value_name = "ID=VALUE", value_parser = named::<String>)]
    spec: Vec<Named<String>>,
    /// Fill a texture or a storage image from a PNG or JPEG file
    #[arg(long, value_name = "NAME=FILE", value_parser = named::<PathBuf>)]
    texture: Vec<Named<PathBuf>>,
    /// Fill a buffer with the bytes of a file
    #[arg(long, value_name = "NAME=FILE", value_parser = named::<PathBuf>)]
    buffer: Vec<Named<PathBuf>>,
    /// Give this many elements to an array of open length [default: one for each invocation]
    #[arg(long, value_name = "NAME=N", value_parser = named::<u32>)]
    length: Vec<Named<u32>>,
    /// How every sampler filters [default: linear]
    #[arg(long)]
    filter: Option<Filter>,
    /// What every sampler finds past the edge [default: clamp]
    #[arg(long)]
    wrap: Option<Wrap>,
    /// Draw what is not given from this seed, as `planish check` does [default: zeros]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Filter {
    Nearest,
    Linear,
}

#[derive(Clone, Copy, ValueEnum)]
enum Wrap {
    Clamp,
    Repeat,
    Mirror,
}

/// The numbers of `1,2,3`, which may have spaces for commas and brackets around it.
fn values(text: &str) -> Vec<&str> {
    text.split(|c: char| c.is_whitespace() || ",[]()".contains(c))
        .filter(|value| !value.is_empty())
        .collect()
}

impl Feed {
    pub fn declare(&self, ledger: &Ledger) -> Result<(), Stop> {
        ledger.reads("a texture", self.texture.iter().map(|named| &named.value))?;
        ledger.reads("a buffer", self.buffer.iter().map(|named| &named.value))
    }

    /// The first entry point of `shader`, and all that it needs.
    pub fn prepare(
        &self,
        shader: &Shader,
        file: &str,
        warnings: Warnings,
    ) -> Result<(Program, Job), Stop> {
        let (module, in_shader) = (&shader.module, |error| Stop::in_file(file, &error));
        let (mut job, mut constants) =
            self.seed.map(|seed| Job::seeded(module, seed)).unwrap_or_default();
        let others = self.specialize(module, &mut constants)?;
        let program =
            Program::new(module, &module.entry_points[0], &constants).map_err(in_shader)?;
        job.size = self.size.unwrap_or(job.size);
        job.groups = self.groups.unwrap_or(job.groups);
        job.vertices = self.vertices.map_or(job.vertices, u32::from);
        self.load_files(&program, &mut job)?;
        let given = job.clone();
        self.seed.map_or(Ok(()), |seed| job.complete_seeded(&program, seed)).map_err(in_shader)?;
        for Named { name, value } in &self.length {
            job.set_len(&program, name, *value)
                .map_err(|error| Stop::in_flag("--length", &error))?;
        }
        for Named { name, value } in others {
            job.set(&program, name, &values(value))
                .map_err(|error| Stop::in_flag("--set", &error))?;
        }
        if self.seed.is_none() {
            let lacks = |resource: &&Resource| {
                let mut bindings = resource.bindings();
                !resource.is_writable
                    && !matches!(resource.kind, ResourceKind::Sampler)
                    && bindings.all(|binding| {
                        !given.images.contains_key(&binding) && !job.buffers.contains_key(&binding)
                    })
            };
            let used = program.given_resources().into_iter().filter(|resource| resource.is_used);
            let defaults: Vec<String> = used.filter(lacks).map(default_warning).collect();
            warnings.tell(file, &defaults).map_err(in_shader)?;
        }
        job.complete(&program).map_err(in_shader)?;
        job.samplers.values_mut().for_each(|sampler| self.adjust(sampler));
        Ok((program, job))
    }

    /// Gives back each `--set` that names no specialization constant.
    fn specialize(
        &self,
        module: &Module,
        chosen: &mut Specialization,
    ) -> Result<Vec<&Named<String>>, Stop> {
        let (constants, mut others) = (Constant::all(module), Vec::new());
        let mut choose = |flag, constant: &Constant, text| {
            let bits =
                parse_number(constant.scalar, text).map_err(|error| Stop::in_flag(flag, &error))?;
            chosen.insert(constant.id, bits);
            Ok(())
        };
        for set in &self.set {
            match constants.iter().find(|constant| constant.name.as_ref() == Some(&set.name)) {
                Some(constant) => choose("--set", constant, &set.value)?,
                None => others.push(set),
            }
        }
        for Named { name, value } in &self.spec {
            let constant = constants.iter().find(|constant| name.parse() == Ok(constant.id.0));
            let missing = || {
                Stop::in_flag(
                    "--spec",
                    &Error::input(format!("the shader has no specialization constant {name}")),
                )
            };
            choose("--spec", constant.ok_or_else(missing)?, value)?;
        }
        Ok(others)
    }

    fn load_files(&self, program: &Program, job: &mut Job) -> Result<(), Stop> {
        for Named { name, value } in &self.buffer {
            let found = program.find(name, "buffer", |resource| resource.layout().is_some());
            let ((resource, binding), file) =
                (found.map_err(|error| Stop::in_flag("--buffer", &error))?, Input::file(value));
            let bytes = file.read().and_then(|bytes| {
                match resource.layout().map_or(0, |layout| layout.size(1)) {
                    needs if needs <= bytes.len() as u64 => Ok(bytes),
                    needs => Err(Error::input(format!(
                        "`{name}` needs at least {needs} bytes, and this file has {}",
                        bytes.len()
                    ))),
                }
            });
            job.buffers
                .insert(binding, bytes.map_err(|error| Stop::in_file(&file.name(), &error))?);
        }
        for Named { name, value } in &self.texture {
            let found = program.find(name, "texture", |resource| resource.image().is_some());
            let ((resource, binding), file) =
                (found.map_err(|error| Stop::in_flag("--texture", &error))?, Input::file(value));
            let Some(kind) = resource.image() else { continue };
            let image = file.read().and_then(|bytes| pictures::decode(&bytes, kind));
            let image = image.map_err(|error| Stop::in_file(&file.name(), &error))?;
            job.images.insert(
                binding,
                if resource.can_have_levels() { image.with_mipmaps() } else { image },
            );
        }
        Ok(())
    }

    fn adjust(&self, sampler: &mut Sampler) {
        sampler.filter = self.filter.map_or(sampler.filter, |filter| match filter {
            Filter::Nearest => runtime::Filter::Nearest,
            Filter::Linear => runtime::Filter::Linear,
        });
        sampler.wrap = self.wrap.map_or(sampler.wrap, |wrap| match wrap {
            Wrap::Clamp => runtime::Wrap::Clamp,
            Wrap::Repeat => runtime::Wrap::Repeat,
            Wrap::Mirror => runtime::Wrap::Mirror,
        });
    }
}

fn default_warning(resource: &Resource) -> String {
    match resource.image() {
        Some(_) => {
            format!("`{0}` is a chequerboard; give it with --texture {0}=FILE", resource.name)
        }
        None => format!("`{}` is all zeros; give it values with --set", resource.name),
    }
}
