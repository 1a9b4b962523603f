//! The `planish` command.

mod batch;
mod check;
mod files;
mod flags;
mod inputs;
mod lint;
mod list;
mod opt;
mod pictures;
mod preshaders;
mod report;
mod run;
mod timing;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use report::Outcome;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

/// A shader optimizer: SPIR-V, WGSL, GLSL or HLSL in, and SPIR-V for Vulkan out.
#[derive(Parser)]
#[command(name = "planish", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Load this plugin, after those in PLANISH_PLUGIN_PATH. A plugin is trusted native code
    #[arg(long, value_name = "FILE", global = true, help_heading = "Plugins")]
    plugin: Vec<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Optimize shaders
    Opt(Box<opt::Opt>),
    /// Execute a shader, on Vulkan or in the interpreter
    Run(Box<run::Run>),
    /// Check that a pipeline keeps what shaders compute
    Check(Box<check::Check>),
    /// Find what is costly or fragile in shaders
    Lint(Box<lint::LintCommand>),
    /// List the passes, their options and the named pipelines
    Passes,
    /// List the targets, with their leaves, barriers and costs
    Targets(list::Targets),
}

/// clap would read `-Os` as `-O -s`, so it is given to clap as a long flag.
fn arguments() -> impl Iterator<Item = OsString> {
    let mut in_flags = true;
    std::env::args_os().map(move |argument| {
        in_flags &= argument != "--";
        if in_flags && argument == "-Os" { "--Os".into() } else { argument }
    })
}

fn load_plugins(named: &[PathBuf]) -> planish::Result<()> {
    use planish::plugins::{PATH_VARIABLE, load, search};
    search(&std::env::var_os(PATH_VARIABLE).unwrap_or_default())?
        .iter()
        .chain(named)
        .try_for_each(load)
}

fn main() -> ExitCode {
    // The library turns a panic into an error that names the input, which is all that a user needs.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let matches = Cli::command().get_matches_from(arguments());
    let Cli { command, plugin } =
        Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let outcome = planish::guarded(|| {
        load_plugins(&plugin)?;
        Ok(match command {
            Command::Opt(opt) => opt.run(),
            Command::Run(run) => run.run(),
            Command::Check(check) => check.run(),
            Command::Lint(lint) => lint.run(matches.subcommand().map_or(&matches, |(_, own)| own)),
            Command::Targets(targets) => targets.run(),
            Command::Passes => list::passes(),
        })
    });
    outcome.map_err(report::Stop::failed).flatten().unwrap_or_else(report::Stop::print).into()
}

/// How a command ends: with the outcome of its work, or before it could start.
type Ending = Result<Outcome, report::Stop>;
