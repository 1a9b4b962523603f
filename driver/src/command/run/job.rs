//! Builds a job from values and files that are given by name.

use super::pictures;
use crate::batch::Input;
use planish_ir::{Error, Module, Result};
use planish_runtime::{
    Binding, Constant, Inputs, Job, Program, Resource, ResourceKind, Specialization, parse_number,
};
use std::collections::BTreeSet;

/// The first step towards a job: the specialization constants, which decide the rest of the interface.
pub struct Constants<'c> {
    module: &'c Module,
    declared: Vec<Constant>,
    values: Specialization,
    seed: Option<u64>,
    job: Job,
}

impl<'c> Constants<'c> {
    /// What is not set will be drawn from `seed`, or with none have its default.
    pub fn new(module: &'c Module, seed: Option<u64>) -> Self {
        let (job, values) = seed.map(|seed| Job::seeded(module, seed)).unwrap_or_default();
        Constants { module, declared: Constant::all(module), values, seed, job }
    }

    /// Starts from inputs that were saved.
    pub fn start_from(&mut self, saved: Inputs) {
        self.values = saved.constants;
        self.job = saved.job;
    }

    /// Sets the constant of this name. Returns whether there is one.
    pub fn set_by_name(&mut self, name: &str, value: &str) -> Result<bool> {
        let is_named = |constant: &&Constant| constant.name.as_deref() == Some(name);
        let Some(constant) = self.declared.iter().find(is_named) else { return Ok(false) };
        self.values.insert(constant.id, parse_number(constant.scalar, value)?);
        Ok(true)
    }

    /// Sets the constant whose id is the number in `id`.
    pub fn set_by_id(&mut self, id: &str, value: &str) -> Result<()> {
        let Some(constant) = self.declared.iter().find(|constant| id.parse() == Ok(constant.id.0))
        else {
            return Err(Error::input(format!("the shader has no specialization constant {id}")));
        };
        self.values.insert(constant.id, parse_number(constant.scalar, value)?);
        Ok(())
    }

    /// The module's first entry point with these constants, and a job for it that has no resource yet.
    pub fn finish(self) -> Result<(Program, JobBuilder)> {
        let program = Program::new(self.module, &self.module.entry_points[0], &self.values)?;
        let given_images = self.job.images.keys().copied().collect();
        Ok((program, JobBuilder { job: self.job, seed: self.seed, given_images }))
    }
}

/// A resource of a program, or one element of an array of them, as it was named.
pub struct ResourceId<'r> {
    name: &'r str,
    resource: &'r Resource,
    binding: Binding,
}

impl<'r> ResourceId<'r> {
    /// The buffer of this name.
    pub fn buffer(program: &'r Program, name: &'r str) -> Result<Self> {
        let (resource, binding) = program.find(name, "buffer", |found| found.layout().is_some())?;
        Ok(ResourceId { name, resource, binding })
    }

    /// The texture or storage image of this name.
    pub fn texture(program: &'r Program, name: &'r str) -> Result<Self> {
        let (resource, binding) = program.find(name, "texture", |found| found.image().is_some())?;
        Ok(ResourceId { name, resource, binding })
    }
}

/// The second step: the resources and inputs.
pub struct JobBuilder {
    /// The job so far.
    pub job: Job,
    seed: Option<u64>,
    given_images: BTreeSet<Binding>,
}

impl JobBuilder {
    /// Fills a buffer with the bytes of a file, or an image with the picture in one.
    pub fn load(&mut self, id: ResourceId, file: &Input) -> Result<()> {
        let ResourceId { name, resource, binding } = id;
        let bytes = file.read()?;
        if let Some(kind) = resource.image() {
            let mut image = pictures::decode(&bytes, kind)?;
            if resource.can_have_levels() {
                image = image.with_mipmaps();
            }
            self.job.images.insert(binding, image);
            self.given_images.insert(binding);
            return Ok(());
        }
        let needed = resource.layout().map_or(0, |layout| layout.size(1));
        if (bytes.len() as u64) < needed {
            return Err(Error::input(format!(
                "`{name}` needs at least {needed} bytes, and this file has {}",
                bytes.len()
            )));
        }
        self.job.buffers.insert(binding, bytes);
        Ok(())
    }

    /// If there is a seed, draws from it all that has not been loaded.
    pub fn draw_the_rest(&mut self, program: &Program) -> Result<()> {
        match self.seed {
            Some(seed) => self.job.complete_seeded(program, seed),
            None => Ok(()),
        }
    }

    /// Sets values from text such as `1,2,3`, which may have spaces for commas and brackets around it.
    pub fn set(&mut self, program: &Program, name: &str, text: &str) -> Result<()> {
        let words = text.split(|c: char| c.is_whitespace() || ",[]()".contains(c));
        let values: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        self.job.set(program, name, &values)
    }

    /// A warning for each read-only resource that is used, and that is neither given nor drawn.
    pub fn warnings(&self, program: &Program) -> Vec<String> {
        if self.seed.is_some() {
            return Vec::new();
        }
        let is_given = |binding| {
            self.given_images.contains(&binding) || self.job.buffers.contains_key(&binding)
        };
        let mut warnings = Vec::new();
        for resource in program.given_resources() {
            if !resource.is_used
                || resource.is_writable
                || matches!(resource.kind, ResourceKind::Sampler)
                || resource.bindings().any(is_given)
            {
                continue;
            }
            let name = &resource.name;
            warnings.push(match resource.image() {
                Some(_) => {
                    format!("`{name}` is a chequerboard; give it with --texture {name}=FILE")
                }
                None => format!("`{name}` is all zeros; give it values with --set"),
            });
        }
        warnings
    }

    /// The job, with defaults for all that is still missing.
    pub fn finish(mut self, program: &Program) -> Result<Job> {
        self.job.complete(program)?;
        Ok(self.job)
    }
}
