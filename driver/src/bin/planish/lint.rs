//! `planish lint`

use crate::flags::{JobsFlag, SourceFlags};
use crate::report::{self, Context, Result, Status};
use crate::{output, progress};
use annotate_snippets::{Group, Renderer};
use clap::{ArgMatches, Args, ValueEnum};
use planish::batch::{self, Input, Warnings};
use planish::command::lint::{self, Diagnostic, FileLinter, Level, Levels, Report};
use planish::command::{Outputs, count};
use planish::config::Config;
use planish::passes::Lint;
use std::path::PathBuf;

#[derive(Args)]
pub struct LintCommand {
    /// Shaders, folders of them, or - for standard input
    #[arg(value_name = "INPUT", required_unless_present_any = ["explain", "list"])]
    pub inputs: Vec<PathBuf>,
    #[arg(long, default_value = "text")]
    format: ReportFormat,
    /// Write the findings to this file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Turn these rules off, or `all`. Of the three levels, the last that names a rule counts
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Report these rules as warnings, which is the default
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    warn: Vec<String>,
    /// Report these rules as errors, and exit with 1 if one fires
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    deny: Vec<String>,
    /// Say why a rule matters
    #[arg(long, value_name = "RULE", conflicts_with_all = ["inputs", "list"])]
    explain: Option<String>,
    /// List the rules
    #[arg(long, conflicts_with = "inputs")]
    list: bool,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    pub source: SourceFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum ReportFormat {
    Text,
    Json,
    Sarif,
}

impl LintCommand {
    /// `matches` tells the order of the flags.
    pub fn run(&self, config: &Config, matches: &ArgMatches) -> Result<Status> {
        if let Some(name) = &self.explain {
            output::print(&explanation(Lint::named(name).in_flag("--explain")?))?;
            return Ok(Status::Success);
        }
        if self.list {
            let line = |lint: &Lint| format!("{:<29} {}\n", lint.name(), lint.summary());
            output::print(&Lint::all().into_iter().map(line).collect::<String>())?;
            return Ok(Status::Success);
        }
        let levels = self.levels(matches)?;
        let inputs = batch::find(&self.inputs);
        let mut outputs = Outputs::default();
        outputs.add("the report", self.output.as_ref()).in_usage()?;
        let guard = self.source.guard(outputs, config)?;
        guard.check_shaders("an input", &inputs).in_usage()?;

        let warnings = self.source.warnings.policy();
        let linter = FileLinter::new(config, self.source.options()?, &levels, warnings);
        let lint = |input: &Input, _: &mut _| linter.lint(input, &guard);
        let results = self.jobs.batch().run(&inputs, lint, progress::printer())?;
        guard.confirm().in_usage()?;

        let found = Report::new(&inputs, results, &levels);
        let text = match self.format {
            ReportFormat::Text => found.diagnostics.iter().map(|one| self.render(one)).collect(),
            ReportFormat::Json => lint::json(&found),
            ReportFormat::Sarif => lint::sarif(&found),
        };
        output::write(output::or_stdout(&self.output), text.as_bytes())?;
        let errors = found.diagnostics.iter().filter(|diagnostic| diagnostic.is_error).count();
        let failed = found.failed.len();
        let failures = if failed == 0 { String::new() } else { format!("; {failed} failed") };
        report::print(&format!(
            "{} and {} in {}{failures}\n",
            count(found.diagnostics.len() - errors, "warning"),
            count(errors, "error"),
            count(inputs.len() - failed, "shader"),
        ));
        Ok(Status::failure_if(errors + failed > 0))
    }

    fn levels(&self, matches: &ArgMatches) -> Result<Levels> {
        let flags = [
            ("allow", &self.allow, Level::Allow),
            ("warn", &self.warn, Level::Warning),
            ("deny", &self.deny, Level::Error),
        ];
        let mut given = Vec::new();
        for (flag, names, level) in flags {
            for (position, name) in matches.indices_of(flag).into_iter().flatten().zip(names) {
                given.push((position, flag, name, level));
            }
        }
        given.sort_by_key(|&(position, ..)| position);
        let mut levels = Levels::default();
        for (_, flag, name, level) in given {
            levels.set(name, level).in_flag(&format!("--{flag}"))?;
        }
        if self.source.warnings.policy() == Warnings::Deny {
            levels.deny_warnings();
        }
        Ok(levels)
    }

    /// A finding, in colour if it is going to standard output and that takes colour.
    fn render(&self, Diagnostic { input, is_error, finding }: &Diagnostic) -> String {
        use annotate_snippets::Level;
        let level = if *is_error { Level::ERROR } else { Level::WARNING };
        let title =
            Group::with_title(level.primary_title(&finding.message).id(finding.lint.name()));
        let origin = finding.origin.as_ref();
        let mut group = report::with_location(title, Some(input), origin, finding.excerpt.as_ref());
        for snippet in &finding.snippets {
            group = group.element(Level::NOTE.with_name(snippet.label).message(&snippet.code));
        }
        if let Some(help) = &finding.help {
            group = group.element(Level::HELP.message(help));
        }
        let has_colour = self.output.is_none()
            && anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never;
        let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group]) + "\n\n"
    }
}

fn explanation(lint: &Lint) -> String {
    let mut text = format!("{}: {}\n", lint.name(), lint.summary());
    for paragraph in lint.explanation().split("\n\n") {
        text += &format!("\n{}\n", output::wrapped(paragraph, 0));
    }
    text
}
