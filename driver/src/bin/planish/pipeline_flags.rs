//! The flags that say what is done to a shader. Each overrides the config.

use crate::config::Config;
use crate::flags::SourceFlags;
use crate::inputs::Input;
use crate::report::{Outcome, Stop};
use crate::{Ending, files, preshaders};
use clap::Args;
use planish::passes::Rule;
use planish::{Environment, Optimizer, Pipeline, PreshaderOptions, Target};
use std::path::{Path, PathBuf};

#[derive(Args)]
#[command(next_help_heading = "Target")]
pub struct TargetFlags {
    /// What the output is for; `planish targets` lists them [default: vulkan]
    #[arg(long, value_name = "NAME")]
    pub target: Option<String>,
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

    /// The target before any flag edits it.
    pub fn base(&self, config: &Config) -> Result<Target, Stop> {
        match &self.target {
            Some(name) => {
                config.find_target(name).map_err(|error| Stop::in_flag("--target", &error))
            }
            None => Ok(config.target.clone().unwrap_or_default()),
        }
    }

    pub fn target(&self, config: &Config) -> Result<Target, Stop> {
        let mut target = self.base(config)?;
        let leaves = self.leaves.iter().try_for_each(|list| target.leaves.edit(list));
        leaves.map_err(|error| Stop::in_flag("--leaves", &error))?;
        let barriers = self.barriers.iter().try_for_each(|list| target.edit_barriers(list));
        barriers.map_err(|error| Stop::in_flag("--barriers", &error))?;
        Ok(target)
    }
}

fn set_and_binding(text: &str) -> Result<[u32; 2], &'static str> {
    let numbers = text
        .split_once([':', ',', '.'])
        .and_then(|(set, binding)| Some([set.trim().parse().ok()?, binding.trim().parse().ok()?]));
    numbers.ok_or("it takes two numbers, as in 0:4")
}

#[derive(Args)]
#[command(next_help_heading = "Pipeline")]
#[command(group = clap::ArgGroup::new("choice").multiple(true))]
pub struct PipelineFlags {
    /// Optimize for speed (the default), or with -Os for size
    #[arg(short = 'O', group = "choice")]
    speed: bool,
    #[arg(long = "Os", hide = true, group = "choice")]
    small: bool,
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
    pub target_env: Option<Environment>,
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
    pub unroll_cap: Option<u32>,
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
    /// The most bytes of results
    #[arg(long, value_name = "BYTES", requires = "preshader", default_value_t = PreshaderOptions::BUDGET)]
    preshader_size: u32,
    #[command(flatten)]
    pub target: TargetFlags,
}

impl PipelineFlags {
    /// Whether a pipeline is named, and not only taken by default.
    pub fn is_given(&self, config: &Config) -> bool {
        let is_named =
            self.speed || self.small || !(self.passes.is_empty() && self.pipeline.is_empty());
        is_named || self.target.is_given() || config.path.is_some()
    }

    pub fn has_preshader(&self) -> bool {
        self.preshader.is_some()
    }

    pub fn preshader_file(&self) -> Option<&Path> {
        self.preshader.as_ref()?.as_deref()
    }

    /// The file of an input's preshader. For a batch, the flag names a folder.
    pub fn preshader_of(&self, input: &Input, is_batch: bool) -> Option<PathBuf> {
        let path = self.preshader_file()?;
        Some(if is_batch { preshaders::in_folder(path, input) } else { path.into() })
    }

    /// Those that the flags name; or else the config's choice, the chosen target's, or all that the
    /// config names. Each has what to call it.
    fn pipelines(&self, config: &Config, target: &Target) -> Result<Vec<(String, Pipeline)>, Stop> {
        let named = |name: &str| {
            config
                .named(name)
                .map(|pipeline| (name.into(), pipeline))
                .map_err(|error| Stop::in_flag("--pipeline", &error))
        };
        let spelled = |text: &String| {
            let name = if text.is_empty() { "(no passes)".into() } else { text.clone() };
            config
                .dialect
                .parse(text)
                .map(|pipeline| (name, pipeline))
                .map_err(|error| Stop::in_flag("--passes", &error))
        };
        let levels = [(self.speed, "O"), (self.small, "Os")]
            .into_iter()
            .filter(|level| level.0)
            .map(|level| level.1);
        let names = levels.chain(self.pipeline.iter().map(String::as_str));
        let mut all = names
            .map(named)
            .chain(self.passes.iter().map(spelled))
            .collect::<Result<Vec<_>, _>>()?;
        if all.is_empty() {
            all.extend(config.pipeline.clone());
        }
        if all.is_empty() && target.name == Target::default().name {
            all = config.dialect.names().map(named).collect::<Result<_, _>>()?;
        }
        if all.is_empty() {
            all.push(spelled(&target.pipeline)?);
        }
        Ok(all)
    }

    /// One for each pipeline, with its name.
    pub fn optimizers(
        &self,
        config: &Config,
        source: &SourceFlags,
    ) -> Result<Vec<(String, Optimizer)>, Stop> {
        let target = self.target.target(config)?;
        let pipelines = self.pipelines(config, &target)?;
        let mut optimizer =
            Optimizer::new().pipeline(Pipeline::default()).target(target).map_err(Stop::failed)?;
        optimizer = self
            .unroll_cap
            .or(config.unroll_cap)
            .into_iter()
            .fold(optimizer, Optimizer::unroll_cap);
        optimizer = self
            .target_env
            .or(config.target_env)
            .into_iter()
            .fold(optimizer, Optimizer::environment);
        optimizer = config.with_grammar(optimizer);
        optimizer = self.bisect_limit.into_iter().fold(optimizer, Optimizer::bisect_limit);
        optimizer =
            self.disabled_rules(config)?.into_iter().fold(optimizer, Optimizer::disable_rule);
        if self.has_preshader() {
            let options = PreshaderOptions::new().budget(self.preshader_size);
            optimizer = optimizer.preshader(
                self.preshader_binding
                    .map_or(options, |[set, binding]| options.binding(set, binding)),
            );
        }
        let optimizer = optimizer
            .expand_lerp(self.expand_lerp)
            .source(source.options()?)
            .fast_math(self.fast_math || (!self.no_fast_math && config.fast_math != Some(false)))
            .preserve_bindings(self.preserve_bindings)
            .strip_debug(self.strip_debug)
            .validate(self.validate)
            .verify_each(self.verify_each);
        Ok(pipelines
            .into_iter()
            .map(|(name, pipeline)| (name, optimizer.clone().pipeline(pipeline)))
            .collect())
    }

    pub fn optimizer(&self, config: &Config, source: &SourceFlags) -> Result<Optimizer, Stop> {
        match <[_; 1]>::try_from(self.optimizers(config, source)?) {
            Ok([(_, optimizer)]) => Ok(optimizer),
            Err(several) => {
                let names: Vec<String> =
                    several.iter().map(|(name, _)| format!("`{name}`")).collect();
                let message =
                    format!("only one pipeline can run, and there are {}", names.join(", "));
                Err(Stop::usage(&message, "choose one, with -O, -Os, --pipeline or --passes"))
            }
        }
    }

    fn disabled_rules(&self, config: &Config) -> Result<Vec<&'static Rule>, Stop> {
        let Some(names) = &self.disable_rules else { return Ok(config.disabled_rules.clone()) };
        let rules =
            names.iter().map(|name| name.trim()).filter(|name| !name.is_empty()).map(Rule::named);
        rules.collect::<Result<_, _>>().map_err(|error| Stop::in_flag("--disable-rules", &error))
    }

    /// What `--print-pipeline` does.
    pub fn print(&self, config: &Config, source: &SourceFlags) -> Ending {
        let line =
            |(_, optimizer): &(String, Optimizer)| format!("{}\n", optimizer.effective_pipeline());
        let text: String = self.optimizers(config, source)?.iter().map(line).collect();
        files::print(text.as_bytes()).map(|()| Outcome::Done).map_err(Stop::failed)
    }
}
