//! The flags that say what is done to a shader. Each overrides the config.

use crate::flags::SourceFlags;
use crate::output;
use crate::report::{Context, Fatal, Result, Status};
use clap::Args;
use planish::command::Destination;
use planish::config::Config;
use planish::passes::Rule;
use planish::{Environment, Optimizer, Pipeline, PreshaderOptions};
use std::path::{Path, PathBuf};

#[derive(Args, Debug, Default, PartialEq)]
#[command(next_help_heading = "Target")]
pub struct TargetFlags {
    /// What the output is for; `planish targets` lists them [default: vulkan]
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
    /// The built-in ops and the functions that the target has: dot,sqrt,noise replaces its list, and
    /// +noise,-mix edits it
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    leaves: Vec<String>,
    /// The leaves that cannot run in a preshader, in the same form
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    barriers: Vec<String>,
}

impl TargetFlags {
    pub fn is_given(&self) -> bool {
        self.target.is_some() || !self.leaves.is_empty() || !self.barriers.is_empty()
    }

    pub fn apply(&self, mut config: Config) -> Result<Config> {
        if let Some(name) = &self.target {
            config = config.with_target(name).in_flag("--target")?;
        }
        for list in &self.leaves {
            config = config.with_leaves(list).in_flag("--leaves")?;
        }
        for list in &self.barriers {
            config = config.with_barriers(list).in_flag("--barriers")?;
        }
        Ok(config)
    }
}

fn set_and_binding(text: &str) -> Result<[u32; 2], &'static str> {
    let numbers = text
        .split_once([':', ',', '.'])
        .and_then(|(set, binding)| Some([set.trim().parse().ok()?, binding.trim().parse().ok()?]));
    numbers.ok_or("it takes two numbers, as in 0:4")
}

#[derive(Args, Debug, Default, PartialEq)]
#[command(next_help_heading = "Pipeline")]
#[command(group = clap::ArgGroup::new("choice").multiple(true))]
pub struct PipelineFlags {
    /// Optimize for speed (the default), with -Os for size, or with -O3 for GPU cycles with all of fast math
    #[arg(short = 'O', group = "choice")]
    speed: bool,
    #[arg(long = "Os", hide = true, group = "choice")]
    small: bool,
    #[arg(long = "O3", hide = true, group = "choice")]
    cycles: bool,
    /// Run the pipeline of this name, from the config or built in
    #[arg(long, value_name = "NAME", value_delimiter = ',', group = "choice")]
    pipeline: Vec<String>,
    /// Run these passes, as in 'inline,repeat(fold,dce)'; '' only reads and writes
    #[arg(long, value_name = "TEXT", group = "choice")]
    passes: Vec<String>,
    /// Print the passes that would run, as --passes takes them, and do nothing else
    #[arg(long)]
    pub print_pipeline: bool,
    /// Turn these rewrite rules off
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    disable_rules: Option<Vec<String>>,
    /// Run only the first N steps of the pipeline
    #[arg(long, value_name = "N")]
    bisect_limit: Option<usize>,
    /// Write a module that is valid here (vulkan1.0 to vulkan1.4, or spv1.0 to spv1.6) [default: the input's]
    #[arg(long, value_name = "ENV")]
    target_env: Option<Environment>,
    /// Keep every float result bit for bit
    #[arg(long, overrides_with = "fast_math")]
    no_fast_math: bool,
    /// Assume finite floats and let rounding drift, whatever the config says
    #[arg(long)]
    fast_math: bool,
    /// Keep resources and specialization constants that nothing uses
    #[arg(long)]
    preserve_bindings: bool,
    /// Drop names and source lines
    #[arg(long)]
    strip_debug: bool,
    /// Check the output with SPIRV-Tools' validator
    #[arg(long)]
    validate: bool,
    /// Verify the IR after each pass
    #[arg(long)]
    verify_each: bool,
    /// The most copies of loop bodies that flattening makes in all [default: 4096]
    #[arg(long, value_name = "N")]
    unroll_cap: Option<u32>,
    /// While flattening, take interpolations apart so that their pieces can be shared
    #[arg(long)]
    expand_lerp: bool,
    /// Hoist uniform work into a compute shader in FILE, with a JSON layout beside it. For several
    /// shaders FILE is a folder. Where no pipeline runs, it is read instead
    #[arg(long, value_name = "FILE", num_args = 0..=1)]
    preshader: Option<Option<PathBuf>>,
    /// Where the shader finds the preshader's results [default: after the last binding of set 0]
    #[arg(long, value_name = "SET:BINDING", requires = "preshader", value_parser = set_and_binding)]
    preshader_binding: Option<[u32; 2]>,
    /// The most bytes of results [default: 4096]
    #[arg(long, value_name = "BYTES", requires = "preshader")]
    preshader_size: Option<u32>,
    #[command(flatten)]
    target: TargetFlags,
}

impl PipelineFlags {
    /// Whether a pipeline is named, and not only taken by default.
    pub fn is_given(&self, config: &Config) -> bool {
        let is_named = self.speed
            || self.small
            || self.cycles
            || !(self.passes.is_empty() && self.pipeline.is_empty());
        is_named || self.target.is_given() || config.path().is_some()
    }

    /// Whether any flag or a config has a say in what is done to a shader.
    pub fn changes_anything(&self, config: &Config) -> bool {
        *self != PipelineFlags::default() || config.path().is_some()
    }

    /// For a `command` that has its own idea of where preshaders go.
    pub fn refuse_preshader_file(&self, command: &str) -> Result<()> {
        if self.preshader_file().is_some() {
            let message = format!("`{command}` takes --preshader with no file");
            return Err(Fatal::usage(&message, "put it after the inputs, or before another flag"));
        }
        Ok(())
    }

    pub fn has_preshader(&self) -> bool {
        self.preshader.is_some()
    }

    pub fn preshader_file(&self) -> Option<&Path> {
        self.preshader.as_ref()?.as_deref()
    }

    /// For a batch, the flag names a folder.
    pub fn preshaders(&self, is_batch: bool) -> Option<Destination<'_>> {
        let path = self.preshader_file()?;
        Some(if is_batch { Destination::Folder(path) } else { Destination::File(path) })
    }

    /// The config as the flags override it, and the pipelines to run, each with its name.
    pub fn apply(&self, config: &Config) -> Result<(Config, Vec<(String, Pipeline)>)> {
        let mut config = self.target.apply(config.clone())?;
        let pipelines = self.pipelines(&config)?;
        if let Some(copies) = self.unroll_cap {
            config = config.with_unroll_cap(copies);
        }
        if let Some(environment) = self.target_env {
            config = config.with_environment(environment);
        }
        if let Some(names) = &self.disable_rules {
            let names = names.iter().map(|name| name.trim()).filter(|name| !name.is_empty());
            let rules: planish::Result<Vec<_>> = names.map(Rule::named).collect();
            config = config.with_disabled_rules(rules.in_flag("--disable-rules")?);
        }
        Ok((config, pipelines))
    }

    /// Those that the flags name, or else the config's, or else the target's. There is at least one.
    fn pipelines(&self, config: &Config) -> Result<Vec<(String, Pipeline)>> {
        let named = |name: &str| -> Result<_> {
            Ok((name.into(), config.find_pipeline(name).in_flag("--pipeline")?))
        };
        let spelled = |text: &str| -> Result<_> {
            let name = if text.is_empty() { "(no passes)" } else { text };
            Ok((name.into(), config.parse_pipeline(text).in_flag("--passes")?))
        };
        let mut all = Vec::new();
        if self.speed {
            all.push(named("O")?);
        }
        if self.small {
            all.push(named("Os")?);
        }
        if self.cycles {
            all.push(named("O3")?);
        }
        for name in &self.pipeline {
            all.push(named(name)?);
        }
        for text in &self.passes {
            all.push(spelled(text)?);
        }
        if all.is_empty() {
            all = config.pipelines().in_flag("--pipeline")?;
        }
        if all.is_empty() {
            all.push(spelled(&config.target().pipeline)?);
        }
        Ok(all)
    }

    /// One for each pipeline, with its name. There is at least one.
    pub fn optimizers(
        &self,
        config: &Config,
        source: &SourceFlags,
    ) -> Result<Vec<(String, Optimizer)>> {
        let (config, pipelines) = self.apply(config)?;
        let mut base = config
            .optimizer_for(Pipeline::default())?
            .source(source.options()?)
            .expand_lerp(self.expand_lerp)
            .preserve_bindings(self.preserve_bindings)
            .strip_debug(self.strip_debug)
            .validate(self.validate)
            .verify_each(self.verify_each);
        if self.fast_math || self.no_fast_math {
            base = base.fast_math(self.fast_math);
        }
        if let Some(steps) = self.bisect_limit {
            base = base.bisect_limit(steps);
        }
        if self.has_preshader() {
            let mut options = PreshaderOptions::new()
                .budget(self.preshader_size.unwrap_or(PreshaderOptions::BUDGET));
            if let Some([set, binding]) = self.preshader_binding {
                options = options.binding(set, binding);
            }
            base = base.preshader(options);
        }
        Ok(pipelines.into_iter().map(|(name, own)| (name, base.clone().pipeline(own))).collect())
    }

    pub fn optimizer(&self, config: &Config, source: &SourceFlags) -> Result<Optimizer> {
        let mut all = self.optimizers(config, source)?;
        if all.len() > 1 {
            let names: Vec<String> = all.iter().map(|(name, _)| format!("`{name}`")).collect();
            let message = format!("only one pipeline can run, and there are {}", names.join(", "));
            return Err(Fatal::usage(
                &message,
                "choose one, with -O, -Os, -O3, --pipeline or --passes",
            ));
        }
        let (_, only) = all.remove(0);
        Ok(only)
    }

    /// What `--print-pipeline` does.
    pub fn print(&self, config: &Config, source: &SourceFlags) -> Result<Status> {
        for (_, optimizer) in self.optimizers(config, source)? {
            output::print(&format!("{}\n", optimizer.effective_pipeline()))?;
        }
        Ok(Status::Success)
    }
}
