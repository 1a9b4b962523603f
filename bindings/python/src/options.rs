//! The keyword arguments that say how shaders are read and optimized. `_options.py` describes them.

use planish::config::Config;
use planish::passes::Rule;
use planish::{Optimizer, Pipeline, ReadOptions, Result, Shader, Uniforms};
use serde::Deserialize;
use std::path::{Path, PathBuf};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    config: Option<ConfigFile>,
    target: Option<String>,
    target_env: Option<String>,
    fast_math: Option<bool>,
    disable_rules: Option<Vec<String>>,
    preserve_bindings: bool,
    strip_debug: bool,
    validate: bool,
    verify_each: bool,
    spec: Vec<(String, String)>,
    uniforms: Vec<(String, String)>,
    language: Option<String>,
    stage: Option<String>,
    entry: Option<String>,
    defines: Vec<(String, String)>,
    include: Vec<PathBuf>,
    source_lines: bool,
}

/// A config whose plugins have been loaded.
#[derive(Deserialize)]
struct ConfigFile {
    text: String,
    path: PathBuf,
}

/// How many shaders the options are for. Among several, one that lacks a uniform only gets a warning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shaders {
    One,
    Several,
}

/// Options that have been checked.
pub struct SetUp {
    pub config: Config,
    /// Its pipeline is empty.
    pub base: Optimizer,
    entry: Option<String>,
}

impl Options {
    pub fn set_up(&self, shaders: Shaders) -> Result<SetUp> {
        let config = self.config()?;
        let mut uniforms = Uniforms::new().allow_missing(shaders == Shaders::Several);
        for (name, numbers) in &self.uniforms {
            uniforms = uniforms.set(name, numbers);
        }
        let mut base = config
            .optimizer_for(Pipeline::default())?
            .source(self.source()?)
            .preserve_bindings(self.preserve_bindings)
            .strip_debug(self.strip_debug)
            .validate(self.validate)
            .verify_each(self.verify_each)
            .uniforms(uniforms);
        if let Some(allowed) = self.fast_math {
            base = base.fast_math(allowed);
        }
        for (constant, value) in &self.spec {
            base = base.specialize(constant, value);
        }
        Ok(SetUp { config, base, entry: self.entry.clone() })
    }

    fn config(&self) -> Result<Config> {
        let mut config = match &self.config {
            Some(ConfigFile { text, path }) => Config::parse_without_loading(text, path)?,
            None => Config::default(),
        };
        if let Some(name) = &self.target {
            config = config.with_target(name)?;
        }
        if let Some(name) = &self.target_env {
            config = config.with_environment(name.parse()?);
        }
        if let Some(names) = &self.disable_rules {
            let rules: Result<Vec<_>> = names.iter().map(|name| Rule::named(name)).collect();
            config = config.with_disabled_rules(rules?);
        }
        Ok(config)
    }

    fn source(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::new().source_lines(self.source_lines);
        if let Some(language) = &self.language {
            options = options.language(language.parse()?);
        }
        if let Some(stage) = &self.stage {
            options = options.stage(stage.parse()?);
        }
        if let Some(entry) = &self.entry {
            options = options.entry(entry);
        }
        for folder in &self.include {
            options = options.include(folder);
        }
        for (name, value) in &self.defines {
            options = options.define(name, value);
        }
        Ok(options)
    }
}

impl SetUp {
    /// With no text, it has the pipeline of the config, or else of the target.
    pub fn optimizer(&self, text: Option<&str>) -> Result<Optimizer> {
        let pipeline = match text {
            Some(text) => self.config.parse_pipeline(text)?,
            None => self.config.optimizer()?.effective_pipeline().into_owned(),
        };
        Ok(self.base.clone().pipeline(pipeline))
    }

    /// Keeps only the entry point that was asked for, if one was.
    pub fn read(&self, optimizer: &Optimizer, bytes: &[u8], path: Option<&Path>) -> Result<Shader> {
        let mut shader = optimizer.read(bytes, path)?;
        if let Some(name) = &self.entry {
            planish::command::keep_entry_point(&mut shader.module, name)?;
            shader.words = None;
        }
        Ok(shader)
    }
}
