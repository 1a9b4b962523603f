//! The `planish` command: its flags and what it prints. The work is done by the library.

mod bench;
mod check;
mod flags;
mod input_flags;
mod link;
mod lint;
mod list;
mod named;
mod opt;
mod output;
mod pipeline_flags;
mod plugin;
mod progress;
mod reduce;
mod reflect;
mod render;
mod report;
mod run;
mod stats;
mod tune;
mod value_flags;
mod variants;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use planish::config::Config;
use planish::plugins;
use report::{Context, Fatal, Result, Status};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

/// A shader optimizer: SPIR-V, WGSL, GLSL, HLSL or Slang in, and SPIR-V for Vulkan out.
#[derive(Parser)]
#[command(name = "planish", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    set_up: SetUp,
}

// The flags of every command.
#[derive(Args)]
struct SetUp {
    /// Load this plugin, after those in PLANISH_PLUGIN_PATH. A plugin is trusted native code
    #[arg(long, value_name = "FILE", global = true, help_heading = "Set-up")]
    plugin: Vec<PathBuf>,
    /// Take pipelines, options, targets and plugins from this TOML file. Flags override it
    #[arg(long, value_name = "FILE", global = true, help_heading = "Set-up")]
    config: Option<PathBuf>,
    /// Read SPIR-V by this spirv.core.grammar.json, for extensions that are newer than Planish
    #[arg(long, value_name = "FILE", global = true, help_heading = "Set-up")]
    grammar: Option<PathBuf>,
}

// Building the flags of every command would be a quarter of the work on a small file.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Optimize shaders
    Opt(Box<opt::Opt>),
    /// Optimize the stages of a pipeline together
    Link(Box<link::Link>),
    /// Build every permutation of defines, specialization constants and uniforms
    Variants(Box<variants::Variants>),
    /// Write the interface of shaders as JSON, or check that it has not changed
    Reflect(Box<reflect::Reflect>),
    /// Execute a shader, on Vulkan or in the interpreter
    Run(Box<run::Run>),
    /// Check that a pipeline keeps what shaders compute
    Check(Box<check::Check>),
    /// Shrink a shader, and then the pipeline, for as long as a fault stays
    Reduce(Box<reduce::Reduce>),
    /// Find what is costly or fragile in shaders
    Lint(Box<lint::LintCommand>),
    /// Print a GPU compiler's estimate of each shader's instructions, cycles and registers
    Stats(Box<stats::Stats>),
    #[command(hide = true)]
    StatsWorker,
    /// Measure pipelines over many shaders
    Bench(Box<bench::Bench>),
    /// Search for a better pipeline, and write it as a config
    Tune(Box<tune::Tune>),
    /// Draw a chain of effects, such as osc(10).blur(4).out(o0)
    Render(Box<render::Render>),
    /// Start a plugin, or test one
    #[command(subcommand)]
    Plugin(plugin::PluginCommand),
    /// List the passes, their options, the rules and the named pipelines
    Passes,
    /// List the targets, with their leaves, barriers and costs
    Targets(list::Targets),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// Refuses a flag for a language that none of the inputs is in.
    fn check_languages(&self) -> Result<()> {
        match self {
            Command::Opt(opt) => opt.source.check_languages(&opt.inputs),
            Command::Run(run) => run.source.check_languages(std::slice::from_ref(&run.shader)),
            Command::Check(check) => {
                check.source.check_languages(&[&check.inputs, check.against.as_slice()].concat())
            }
            Command::Reduce(reduce) => {
                reduce.source.check_languages(std::slice::from_ref(&reduce.shader))
            }
            Command::Lint(lint) => lint.source.check_languages(&lint.inputs),
            Command::Link(link) => link.source.check_languages(&link.inputs),
            Command::Reflect(reflect) => reflect
                .source
                .check_languages(&[&reflect.inputs, reflect.against.as_slice()].concat()),
            Command::Stats(stats) => stats.source.check_languages(&stats.inputs),
            Command::Bench(bench) => bench.source.check_languages(&bench.inputs),
            Command::Tune(tune) => tune.source.check_languages(&tune.inputs),
            _ => Ok(()),
        }
    }

    fn reads_spirv(&self) -> bool {
        if let Command::Plugin(plugin) = self {
            return plugin.tested().is_some();
        }
        !matches!(
            self,
            Command::Render(_)
                | Command::Passes
                | Command::Targets(_)
                | Command::Completions { .. }
        )
    }
}

/// clap would read `-Os` as `-O -s`, so it, `-O3` and DXC's flags are given to clap as long flags.
fn arguments() -> impl Iterator<Item = OsString> {
    let mut in_flags = true;
    std::env::args_os().map(move |argument| {
        in_flags &= argument != "--";
        match argument.to_str() {
            Some(flag)
                if in_flags && (flag == "-Os" || flag == "-O3" || flag.starts_with("-fvk-")) =>
            {
                format!("-{flag}").into()
            }
            _ => argument,
        }
    })
}

impl Cli {
    /// Loads the plugins, and then the config and the grammar.
    fn load_config(&self) -> Result<Config> {
        let search_path = std::env::var_os(plugins::PATH_VARIABLE).unwrap_or_default();
        let mut plugin_files = plugins::search(&search_path)?;
        plugin_files.extend_from_slice(&self.set_up.plugin);
        if let Command::Plugin(plugin) = &self.command {
            plugin_files.extend(plugin.tested().map(PathBuf::from));
        }
        for path in &plugin_files {
            plugins::load(path)?;
        }
        let mut config = match &self.set_up.config {
            Some(path) => Config::load(path).in_flag(&path.to_string_lossy())?,
            None => Config::default(),
        };
        if let Some(path) = &self.set_up.grammar {
            if !self.command.reads_spirv() {
                return Err(Fatal::usage(
                    "this command reads no SPIR-V file",
                    "leave out --grammar",
                ));
            }
            config = config.with_grammar(path).in_flag(&path.to_string_lossy())?;
        }
        Ok(config.with_loaded_plugins(plugin_files))
    }

    fn run(&self, matches: &clap::ArgMatches) -> Result<Status> {
        let config = &self.load_config()?;
        let flags = match &self.command {
            Command::Opt(opt) => Some((&opt.pipeline, &opt.source)),
            Command::Run(run) => Some((&run.pipeline, &run.source)),
            Command::Check(check) => Some((&check.pipeline, &check.source)),
            Command::Reduce(reduce) => Some((&reduce.pipeline, &reduce.source)),
            Command::Link(link) => Some((&link.pipeline, &link.source)),
            Command::Variants(variants) => Some((&variants.pipeline, &variants.source)),
            Command::Stats(stats) => Some((&stats.pipeline, &stats.source)),
            Command::Bench(bench) => Some((&bench.pipeline, &bench.source)),
            Command::Tune(tune) => Some((&tune.pipeline, &tune.source)),
            _ => None,
        };
        if let Some((pipeline, source)) = flags
            && pipeline.print_pipeline
        {
            return pipeline.print(config, source);
        }
        self.command.check_languages()?;
        let own_matches = matches.subcommand().map_or(matches, |(_, own)| own);
        match &self.command {
            Command::Opt(opt) => opt.run(config),
            Command::Run(run) => run.run(config),
            Command::Check(check) => check.run(config),
            Command::Reduce(reduce) => reduce.run(config, own_matches),
            Command::Lint(lint) => lint.run(config, own_matches),
            Command::Link(link) => link.run(config),
            Command::Variants(variants) => variants.run(config),
            Command::Reflect(reflect) => reflect.run(config),
            Command::Stats(stats) => stats.run(config),
            Command::StatsWorker => stats::serve(),
            Command::Bench(bench) => bench.run(config),
            Command::Tune(tune) => tune.run(config),
            Command::Render(render) => render.run(config),
            Command::Targets(targets) => targets.run(config),
            Command::Plugin(plugin) => plugin.run(config, own_matches),
            Command::Passes => list::passes(config),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "planish", &mut script);
                output::write(output::STDOUT.as_ref(), &script)?;
                Ok(Status::Success)
            }
        }
    }
}

fn main() -> ExitCode {
    // The library turns a panic into an error that names the input, which is all that a user needs.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let matches = Cli::command().get_matches_from(arguments());
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let result = planish::guarded(|| Ok(cli.run(&matches))).map_err(Fatal::from).flatten();
    ExitCode::from(result.unwrap_or_else(Fatal::print) as u8)
}
