//! `planish-opt`: Planish with the command line of spirv-opt.

mod arguments;
mod files;
mod flag_file;
mod help;

use arguments::{Command, Job};
use planish_opt::drop_in::Report;
use planish_opt::{Result, spirv};
use std::io::Write;
use std::process::ExitCode;

fn main() -> ExitCode {
    let outcome = arguments::parse(std::env::args_os().skip(1)).and_then(|command| match command {
        Command::Help => files::print(help::text().as_bytes()),
        Command::Version => {
            files::print(format!("planish-opt {}\n", env!("CARGO_PKG_VERSION")).as_bytes())
        }
        Command::Optimize(job) => optimize(&job),
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            say(&format!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

fn optimize(job: &Job) -> Result<()> {
    let words = spirv::words(&files::read_input(&job.input)?)?;
    let outcome = job.optimizer.run(&words, &mut |report, text| match report {
        Report::Warning => say(&format!("warning: {text}")),
        Report::Module | Report::Time => say(text),
    })?;
    files::write_output(&job.output, &outcome.words)
}

/// Where standard error is closed, there is nobody left to tell.
fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
