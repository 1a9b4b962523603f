//! The `planish` command.

mod batch;
mod bench;
mod check;
mod config;
mod depfile;
mod draft;
mod files;
mod flags;
mod inputs;
mod ledger;
mod lint;
mod list;
mod mirror;
mod opt;
mod pictures;
mod pipeline_flags;
mod preshaders;
mod render;
mod report;
mod run;
mod shard;
mod table;
mod tune;
mod warnings;
mod watch;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use config::{Config, GrammarFile};
use report::{Outcome, Stop};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

/// A shader optimizer: SPIR-V, WGSL, GLSL, HLSL or Slang in, and SPIR-V for Vulkan out.
#[derive(Parser)]
#[command(name = "planish", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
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
    /// Execute a shader, on Vulkan or in the interpreter
    Run(Box<run::Run>),
    /// Check that a pipeline keeps what shaders compute
    Check(Box<check::Check>),
    /// Find what is costly or fragile in shaders
    Lint(Box<lint::LintCommand>),
    /// Measure pipelines over many shaders
    Bench(Box<bench::Bench>),
    /// Search for a better pipeline, and write it as a config
    Tune(Box<tune::Tune>),
    /// Draw a chain of effects, such as osc(10).blur(4).out(o0)
    Render(Box<render::Render>),
    /// List the passes, their options, the rules and the named pipelines
    Passes,
    /// List the targets, with their leaves, barriers and costs
    Targets(list::Targets),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// Refuses a flag for a language that none of the inputs is in.
    fn check_languages(&self) -> Result<(), Stop> {
        match self {
            Command::Opt(opt) => opt.source.check_languages(&opt.inputs),
            Command::Run(run) => run.source.check_languages(std::slice::from_ref(&run.shader)),
            Command::Check(check) => {
                check.source.check_languages(&[&check.inputs, check.against.as_slice()].concat())
            }
            Command::Lint(lint) => lint.source.check_languages(&lint.inputs),
            Command::Bench(bench) => bench.source.check_languages(&bench.inputs),
            Command::Tune(tune) => tune.source.check_languages(&tune.inputs),
            _ => Ok(()),
        }
    }
}

/// clap would read `-Os` as `-O -s`, so it and DXC's flags are given to clap as long flags.
fn arguments() -> impl Iterator<Item = OsString> {
    let mut in_flags = true;
    std::env::args_os().map(move |argument| {
        in_flags &= argument != "--";
        match argument.to_str() {
            Some(flag) if in_flags && (flag == "-Os" || flag.starts_with("-fvk-")) => {
                format!("-{flag}").into()
            }
            _ => argument,
        }
    })
}

/// Gives the files that it has loaded.
fn load_plugins(named: &[PathBuf]) -> planish::Result<Vec<PathBuf>> {
    use planish::plugins::{PATH_VARIABLE, load, search};
    let all = [&search(&std::env::var_os(PATH_VARIABLE).unwrap_or_default())?, named].concat();
    all.iter().try_for_each(load).map(|()| all)
}

impl Cli {
    fn run(&self, matches: &clap::ArgMatches) -> Ending {
        let plugins = load_plugins(&self.plugin).map_err(Stop::failed)?;
        let mut config = self.config.as_deref().map(Config::load).transpose()?.unwrap_or_default();
        config.plugins.splice(..0, plugins);
        if let Some(path) = &self.grammar {
            if matches!(
                self.command,
                Command::Render(_)
                    | Command::Passes
                    | Command::Targets(_)
                    | Command::Completions { .. }
            ) {
                return Err(Stop::usage(
                    "this command reads no SPIR-V file",
                    "leave out --grammar",
                ));
            }
            let file = GrammarFile::load(path);
            config.grammar =
                Some(file.map_err(|error| Stop::in_flag(&path.to_string_lossy(), &error))?);
        }
        let config = &config;
        let flags = match &self.command {
            Command::Opt(opt) => Some((&opt.pipeline, &opt.source)),
            Command::Run(run) => Some((&run.pipeline, &run.source)),
            Command::Check(check) => Some((&check.pipeline, &check.source)),
            Command::Bench(bench) => Some((&bench.pipeline, &bench.source)),
            Command::Tune(tune) => Some((&tune.pipeline, &tune.source)),
            _ => None,
        };
        if let Some((pipeline, source)) = flags.filter(|(pipeline, _)| pipeline.print_pipeline) {
            return pipeline.print(config, source);
        }
        self.command.check_languages()?;
        match &self.command {
            Command::Opt(opt) => opt.run(config),
            Command::Run(run) => run.run(config),
            Command::Check(check) => check.run(config),
            Command::Lint(lint) => {
                lint.run(config, matches.subcommand().map_or(matches, |(_, own)| own))
            }
            Command::Bench(bench) => bench.run(config),
            Command::Tune(tune) => tune.run(config),
            Command::Render(render) => render.run(config),
            Command::Targets(targets) => targets.run(config),
            Command::Passes => list::passes(config),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "planish", &mut script);
                files::print(&script).map(|()| Outcome::Done).map_err(Stop::failed)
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
    planish::guarded(|| Ok(cli.run(&matches)))
        .map_err(Stop::failed)
        .flatten()
        .unwrap_or_else(Stop::print)
        .into()
}

/// How a command ends: with the outcome of its work, or before it could start.
type Ending = Result<Outcome, Stop>;
