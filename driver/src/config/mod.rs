//! Config files, which name pipelines, set the options of passes, define targets and load plugins.
//!
//! `docs/config.md` describes the keys.
//!
//! ```
//! use planish::config::Config;
//!
//! let text = "fast-math = false\n[pipelines]\ntidy = 'inline,dce'";
//! let optimizer = Config::parse(text, "lab.toml")?.optimizer()?;
//! assert_eq!(optimizer.effective_pipeline().to_string(), "inline,dce");
//! assert!(!optimizer.settings().fast_math);
//! # Ok::<(), planish::Error>(())
//! ```

mod grammar;
mod read;
mod schema;
mod source;
mod targets;
mod write;

use crate::optimizer::Optimizer;
use grammar::GrammarFile;
use planish_ir::{Environment, Error, ErrorKind, Grammar, Result, Target};
use planish_passes::{NamedPipeline, Pipeline, PipelineParser, Rule};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A config that has been read and checked. The default is that of an empty file.
///
/// Each `with_` method overrides a key, as the flag of the same meaning does.
#[derive(Clone, Debug, Default)]
pub struct Config {
    path: Option<PathBuf>,
    /// The keys as they were written or overridden.
    table: toml::Table,
    parser: PipelineParser,
    /// The pipeline that it chooses, and what to call that.
    pipeline: Option<(String, Pipeline)>,
    disabled_rules: Vec<&'static Rule>,
    fast_math: Option<bool>,
    unroll_cap: Option<u32>,
    /// The target that it chooses or edits.
    target: Option<Target>,
    environment: Option<Environment>,
    grammar: Option<GrammarFile>,
    /// The targets that it defines.
    targets: Vec<Target>,
    /// The plugins that have been loaded for it.
    plugins: Vec<PathBuf>,
}

impl Config {
    /// The optimizer that the config describes. It is an error if the config has several
    /// [pipelines](Config::pipelines) and chooses none of them.
    pub fn optimizer(&self) -> Result<Optimizer> {
        let mut pipelines = self.pipelines()?;
        if pipelines.len() > 1 {
            let names: Vec<&str> = self.pipeline_names().collect();
            return Err(source::config_error("the config has several pipelines, and chooses none")
                .with_help(format!("set `pipeline` to one of: {}", names.join(", "))));
        }
        match pipelines.pop() {
            Some((_, pipeline)) => self.optimizer_for(pipeline),
            None => self.optimizer_for(self.parse_pipeline(&self.target().pipeline)?),
        }
    }

    /// An optimizer that runs `pipeline` with the config's target and settings.
    pub fn optimizer_for(&self, pipeline: Pipeline) -> Result<Optimizer> {
        let mut optimizer = Optimizer::new()
            .pipeline(pipeline)
            .target(self.target())?
            .fast_math(self.fast_math.unwrap_or(true));
        if let Some(copies) = self.unroll_cap {
            optimizer = optimizer.unroll_cap(copies);
        }
        if let Some(environment) = self.environment {
            optimizer = optimizer.environment(environment);
        }
        if let Some(grammar) = self.grammar() {
            optimizer = optimizer.grammar(grammar);
        }
        for rule in &self.disabled_rules {
            optimizer = optimizer.disable_rule(rule);
        }
        Ok(optimizer)
    }

    /// The pipelines that the config asks to run, each with its name: the one that it chooses, or
    /// else all that it defines if its target is the default one. With none, the target's own runs.
    pub fn pipelines(&self) -> Result<Vec<(String, Pipeline)>> {
        if let Some(chosen) = &self.pipeline {
            return Ok(vec![chosen.clone()]);
        }
        if self.target.as_ref().is_some_and(|target| target.name != Target::default().name) {
            return Ok(Vec::new());
        }
        self.pipeline_names().map(|name| Ok((name.into(), self.find_pipeline(name)?))).collect()
    }

    /// The names of the pipelines that the config defines, in the order of the file.
    pub fn pipeline_names(&self) -> impl Iterator<Item = &str> {
        self.parser.names()
    }

    /// The pipeline of this name, from the config or built in, with the config's options.
    pub fn find_pipeline(&self, name: &str) -> Result<Pipeline> {
        let mut known: Vec<&str> = self.pipeline_names().collect();
        for registered in NamedPipeline::all() {
            known.push(registered.name);
        }
        if known.contains(&name) {
            return self.parse_pipeline(name);
        }
        let error = Error::new(ErrorKind::Pipeline, format!("there is no pipeline `{name}`"));
        Err(error.with_help(format!("there are: {}", known.join(", "))).suggesting(name, known))
    }

    /// Parses pipeline text, which may use the config's pipelines and gets its options.
    pub fn parse_pipeline(&self, text: &str) -> Result<Pipeline> {
        self.parser.parse(text)
    }

    /// The target that the config chooses, with its edits, or else the default one.
    pub fn target(&self) -> Target {
        self.target.clone().unwrap_or_default()
    }

    /// The targets that the config defines, in the order of the file.
    pub fn targets(&self) -> &[Target] {
        &self.targets
    }

    /// The target of this name, from the config, a plugin or built in.
    pub fn find_target(&self, name: &str) -> Result<Target> {
        if let Some(own) = self.targets.iter().find(|target| target.name == name) {
            return Ok(own.clone());
        }
        planish_passes::find_target(name)
            .map_err(|error| error.suggesting(name, self.targets.iter().map(|own| &*own.name)))
    }

    /// The grammar of SPIR-V that the config names, if it names one.
    pub fn grammar(&self) -> Option<Arc<Grammar>> {
        self.grammar.as_ref().map(|file| file.grammar.clone())
    }

    /// The path that the config was read under. The default config has none.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The plugins that have been loaded for it.
    pub fn plugins(&self) -> &[PathBuf] {
        &self.plugins
    }

    /// The files that every output depends on: the config, its grammar and its plugins. Each comes
    /// after a phrase that says which of these it is.
    pub fn files(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let config = self.path().map(|path| ("the config", path));
        let grammar = self.grammar.as_ref().map(|file| ("the grammar", file.path.as_path()));
        let plugins = self.plugins.iter().map(|path| ("a plugin", path.as_path()));
        config.into_iter().chain(grammar).chain(plugins)
    }

    /// Chooses the target of this name, with no edits.
    pub fn with_target(mut self, name: &str) -> Result<Self> {
        self.target = Some(self.find_target(name)?);
        self.table.insert("target".into(), name.into());
        Ok(self)
    }

    /// Replaces the target's leaves by a list such as `dot,sqrt`, or edits them by `+noise,-mix`.
    pub fn with_leaves(mut self, list: &str) -> Result<Self> {
        self.target.get_or_insert_default().leaves.edit(list)?;
        Ok(self)
    }

    /// Replaces or edits the target's barriers, in the form of [`Config::with_leaves`].
    pub fn with_barriers(mut self, list: &str) -> Result<Self> {
        self.target.get_or_insert_default().edit_barriers(list)?;
        Ok(self)
    }

    /// Sets how many copies of loop bodies flattening may make.
    pub fn with_unroll_cap(mut self, copies: u32) -> Self {
        self.unroll_cap = Some(copies);
        self.table.insert("unroll-cap".into(), copies.into());
        self
    }

    /// Sets where the output must be valid.
    pub fn with_environment(mut self, environment: Environment) -> Self {
        self.environment = Some(environment);
        self.table.insert("target-env".into(), environment.to_string().into());
        self
    }

    /// Replaces the list of the rewrite rules that are turned off.
    pub fn with_disabled_rules(self, disabled_rules: Vec<&'static Rule>) -> Self {
        Self { disabled_rules, ..self }
    }

    /// Reads SPIR-V by the `spirv.core.grammar.json` at `path`.
    pub fn with_grammar(self, path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { grammar: Some(GrammarFile::load(path.as_ref())?), ..self })
    }

    /// Lists plugins that were [loaded](planish_plugins::load) before the config was read, so that
    /// [`Config::files`] and [`Config::to_toml`] have them too.
    pub fn with_loaded_plugins(mut self, plugins: Vec<PathBuf>) -> Self {
        self.plugins.retain(|own| !plugins.contains(own));
        self.plugins.splice(..0, plugins);
        self
    }
}
