//! The flags that give a shader its inputs.

use super::named::{Named, named};
use crate::flags::sides;
use crate::report::{self, Context, Result};
use clap::{Args, ValueEnum};
use planish::batch::{Input, Warnings};
use planish::command::OverwriteGuard;
use planish::command::run::{Constants, ResourceId};
use planish::ir::Module;
use planish::runtime::{self, Job, Program, Sampler};
use std::num::NonZeroU32;
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "Inputs")]
pub struct InputFlags {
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

impl InputFlags {
    pub fn check_files(&self, guard: &OverwriteGuard) -> planish::Result<()> {
        guard.check_files("a texture", self.texture.iter().map(|named| &named.value))?;
        guard.check_files("a buffer", self.buffer.iter().map(|named| &named.value))
    }

    /// The first entry point of `module`, which was read from `file`, and all that it needs.
    pub fn job(&self, module: &Module, file: &str, warnings: Warnings) -> Result<(Program, Job)> {
        let mut constants = Constants::new(module, self.seed);
        let mut values = Vec::new();
        for set in &self.set {
            if !constants.set_by_name(&set.name, &set.value).in_flag("--set")? {
                values.push(set);
            }
        }
        for Named { name, value } in &self.spec {
            constants.set_by_id(name, value).in_flag("--spec")?;
        }

        let (program, mut builder) = constants.finish().in_file(file)?;
        builder.job.size = self.size.unwrap_or(builder.job.size);
        builder.job.groups = self.groups.unwrap_or(builder.job.groups);
        builder.job.vertices = self.vertices.map_or(builder.job.vertices, u32::from);
        for Named { name, value } in &self.buffer {
            let buffer = ResourceId::buffer(&program, name).in_flag("--buffer")?;
            let contents = Input::file(value);
            builder.load(buffer, &contents).in_file(&contents.name())?;
        }
        for Named { name, value } in &self.texture {
            let texture = ResourceId::texture(&program, name).in_flag("--texture")?;
            let picture = Input::file(value);
            builder.load(texture, &picture).in_file(&picture.name())?;
        }
        builder.draw_the_rest(&program).in_file(file)?;
        for Named { name, value } in &self.length {
            builder.job.set_len(&program, name, *value).in_flag("--length")?;
        }
        for Named { name, value } in values {
            builder.set(&program, name, value).in_flag("--set")?;
        }
        report::print_warnings(warnings, file, &builder.warnings(&program))?;

        let mut job = builder.finish(&program).in_file(file)?;
        for sampler in job.samplers.values_mut() {
            self.adjust(sampler);
        }
        Ok((program, job))
    }

    fn adjust(&self, sampler: &mut Sampler) {
        sampler.filter = match self.filter {
            Some(Filter::Nearest) => runtime::Filter::Nearest,
            Some(Filter::Linear) => runtime::Filter::Linear,
            None => sampler.filter,
        };
        sampler.wrap = match self.wrap {
            Some(Wrap::Clamp) => runtime::Wrap::Clamp,
            Some(Wrap::Repeat) => runtime::Wrap::Repeat,
            Some(Wrap::Mirror) => runtime::Wrap::Mirror,
            None => sampler.wrap,
        };
    }
}
