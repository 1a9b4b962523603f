//! The flags that give a shader its inputs.

use crate::flags::sides;
use crate::named::{Named, named};
use crate::report::{self, Context, Fatal, Result};
use clap::{Args, ValueEnum};
use planish::Device;
use planish::batch::{Input, Warnings};
use planish::command::OverwriteGuard;
use planish::command::run::{Constants, ResourceId, load_inputs};
use planish::ir::Module;
use planish::runtime::{self, Job, Program, Sampler};
use std::num::NonZeroU32;
use std::path::PathBuf;

#[derive(Args, Default, PartialEq)]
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
    /// How many invocations the interpreter puts in a subgroup, from 4 to 128 [default: 32]
    #[arg(long, value_name = "N")]
    subgroup_size: Option<u32>,
    /// Start from the inputs that `planish check --save-inputs` wrote to this file
    #[arg(long, value_name = "FILE")]
    load_inputs: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Filter {
    Nearest,
    Linear,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Wrap {
    Clamp,
    Repeat,
    Mirror,
}

impl InputFlags {
    pub fn is_given(&self) -> bool {
        *self != InputFlags::default()
    }

    pub fn check_device(&self, device: &Device) -> Result<()> {
        match (device, self.subgroup_size) {
            (Device::Vulkan(vulkan), Some(size)) if size != vulkan.subgroup_size() => {
                let message =
                    format!("{} has subgroups of {}", device.name(), vulkan.subgroup_size());
                Err(Fatal::usage(&message, "--subgroup-size is for --device interpreter"))
            }
            _ => Ok(()),
        }
    }

    pub fn check_files(&self, guard: &OverwriteGuard) -> planish::Result<()> {
        guard.check_files("the saved inputs", &self.load_inputs)?;
        guard.check_files("a texture", self.texture.iter().map(|named| &named.value))?;
        guard.check_files("a buffer", self.buffer.iter().map(|named| &named.value))
    }

    /// The first entry point of `module`, which was read from `file`, and all that it needs.
    /// What is not given is drawn from `seed`. `spec` sets specialization constants by their ids.
    pub fn job(
        &self,
        module: &Module,
        file: &str,
        seed: Option<u64>,
        spec: &[Named<String>],
        warnings: Warnings,
    ) -> Result<(Program, Job)> {
        let mut constants = Constants::new(module, seed);
        if let Some(saved) = self.load_inputs.as_ref().map(Input::file) {
            constants.start_from(load_inputs(&saved).in_file(&saved.name())?);
        }
        let mut values = Vec::new();
        for set in &self.set {
            if !constants.set_by_name(&set.name, &set.value).in_flag("--set")? {
                values.push(set);
            }
        }
        for Named { name, value } in spec {
            constants.set_by_id(name, value).in_flag("--spec")?;
        }

        let (program, mut builder) = constants.finish().in_file(file)?;
        builder.job.size = self.size.unwrap_or(builder.job.size);
        builder.job.groups = self.groups.unwrap_or(builder.job.groups);
        builder.job.vertices = self.vertices.map_or(builder.job.vertices, u32::from);
        builder.job.subgroup_size = self.subgroup_size.unwrap_or(builder.job.subgroup_size);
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
