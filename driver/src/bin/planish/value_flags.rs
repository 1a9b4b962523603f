//! The flags that fix the values of specialization constants and uniforms.

use crate::report::{Context, Result};
use clap::Args;
use planish::batch::Input;
use planish::command::values::read_uniforms;
use planish::{Optimizer, Uniforms};
use std::path::{Path, PathBuf};

#[derive(Args, Debug)]
pub struct SpecFlags {
    /// Fix a specialization constant, by its id or its name, so that it folds away
    #[arg(long, value_name = "ID=VALUE", value_parser = name_and_value, help_heading = "Pipeline")]
    spec: Vec<[String; 2]>,
}

fn name_and_value(text: &str) -> Result<[String; 2], &'static str> {
    text.split_once('=')
        .map(|(name, value)| [name, value].map(|part| part.trim().into()))
        .ok_or("it takes an id or a name, `=` and a value")
}

impl SpecFlags {
    pub fn is_given(&self) -> bool {
        !self.spec.is_empty()
    }

    pub fn apply(&self, mut optimizer: Optimizer) -> Optimizer {
        for [id, value] in &self.spec {
            optimizer = optimizer.specialize(id, value);
        }
        optimizer
    }
}

#[derive(Args, Debug)]
pub struct UniformFlags {
    /// Bake a uniform or a push constant in, as in taps=8, lights[0].colour=1,0.5,0,
    /// SET:BINDING:OFFSET=2.5 or push:OFFSET=1
    #[arg(long, value_name = "NAME=VALUE", value_parser = name_and_value, help_heading = "Pipeline")]
    uniform: Vec<[String; 2]>,
    /// Bake in the values of this TOML or JSON file. --uniform overrides it
    #[arg(long, value_name = "FILE", help_heading = "Pipeline")]
    uniforms: Vec<PathBuf>,
}

impl UniformFlags {
    pub fn is_given(&self) -> bool {
        !self.uniform.is_empty() || !self.uniforms.is_empty()
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.uniforms.iter().map(PathBuf::as_path)
    }

    pub fn values(&self) -> Result<Uniforms> {
        let mut all = Uniforms::new();
        for file in self.files().map(Input::file) {
            for (name, numbers) in read_uniforms(&file).in_flag(&file.name())? {
                all = all.set(name, numbers);
            }
        }
        for [name, numbers] in &self.uniform {
            all = all.set(name, numbers);
        }
        Ok(all)
    }

    /// Among several shaders, one that lacks a name only gets a warning.
    pub fn apply(&self, optimizer: Optimizer, is_batch: bool) -> Result<Optimizer> {
        Ok(optimizer.uniforms(self.values()?.allow_missing(is_batch)))
    }
}
