//! `planish lint`

mod records;

use crate::batch::Batch;
use crate::config::Config;
use crate::flags::SourceFlags;
use crate::ledger::Outputs;
use crate::report::{self, Outcome, Stop};
use crate::{Ending, files, inputs};
use clap::{ArgMatches, Args, ValueEnum};
use planish::Optimizer;
use planish::passes::{Finding, Lint};
use std::path::PathBuf;

#[derive(Args)]
pub struct LintCommand {
    /// Shaders, folders of them, or - for standard input
    #[arg(value_name = "INPUT", required_unless_present_any = ["explain", "list"])]
    pub inputs: Vec<PathBuf>,
    #[arg(long, default_value = "text")]
    format: Layout,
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
    batch: Batch,
    #[command(flatten)]
    pub source: SourceFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Layout {
    Text,
    Json,
    Sarif,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Allow,
    Warning,
    Error,
}

/// A finding, with the input that it is in.
pub struct Entry {
    pub input: String,
    pub level: Level,
    pub finding: Finding,
}

impl LintCommand {
    /// `matches` tells the order of the flags.
    pub fn run(&self, config: &Config, matches: &ArgMatches) -> Ending {
        if let Some(text) = self.manual()? {
            return files::print(text.as_bytes()).map(|()| Outcome::Done).map_err(Stop::failed);
        }
        let levels = self.levels(matches)?;
        let lints: Vec<&Lint> =
            levels.iter().filter(|rule| rule.1 != Level::Allow).map(|rule| rule.0).collect();
        let inputs = inputs::find(&self.inputs, None);
        let mut outputs = Outputs::default();
        outputs.writes("the report", self.output.as_ref())?;
        let ledger = outputs.close(config, &self.source)?;
        ledger.reads_shaders("an input", &inputs)?;
        // These are the steps of `Optimizer::lint`, which keeps the includes and the warnings to itself.
        let reader = config
            .with_grammar(Optimizer::new())
            .source(self.source.options()?.source_lines(true).as_written(true));
        let results = self.batch.run(&inputs, |_, input, _| {
            let shader = ledger.compile(&reader, input, &input.read()?)?;
            self.source.warnings.check(&shader.warnings)?;
            planish::passes::lint(&shader.module, &lints, reader.settings())
        })?;
        ledger.confirm()?;

        let (mut entries, mut failed, mut seen) =
            (Vec::new(), Vec::new(), std::collections::HashSet::new());
        for (input, findings) in inputs.iter().zip(results) {
            failed.extend(findings.is_none().then(|| input.exact_name()));
            // Several shaders may include one file.
            let is_new = |finding: &Finding| {
                finding.origin.clone().is_none_or(|at| {
                    seen.insert((at.file, at.line, at.column, finding.message.clone()))
                })
            };
            entries.extend(findings.into_iter().flatten().filter(is_new).map(|finding| {
                let level = levels
                    .iter()
                    .find(|rule| rule.0.name() == finding.lint.name())
                    .map_or(Level::Warning, |rule| rule.1);
                Entry { input: input.exact_name(), level, finding }
            }));
        }
        let text = match self.format {
            Layout::Text => {
                entries.iter().map(|entry| report::finding(entry, self.output.is_none())).collect()
            }
            Layout::Json => records::json(&entries, &failed),
            Layout::Sarif => records::sarif(&entries, &failed, &lints),
        };
        files::write(self.output.as_deref().unwrap_or("-".as_ref()), text.as_bytes())
            .map_err(Stop::failed)?;
        let errors = entries.iter().filter(|entry| entry.level == Level::Error).count();
        let counts = [
            (entries.len() - errors, "warning"),
            (errors, "error"),
            (inputs.len() - failed.len(), "shader"),
        ];
        let [warnings, denied, shaders] = counts.map(|(number, noun)| report::count(number, noun));
        let failures =
            if failed.is_empty() { String::new() } else { format!("; {} failed", failed.len()) };
        report::print(&format!("{warnings} and {denied} in {shaders}{failures}\n"));
        Ok(if errors + failed.len() == 0 { Outcome::Done } else { Outcome::Failed })
    }

    /// What `--list` or `--explain` prints.
    fn manual(&self) -> Result<Option<String>, Stop> {
        let Some(name) = &self.explain else {
            let line = |lint: &Lint| format!("{:<29} {}\n", lint.name(), lint.summary());
            return Ok(self.list.then(|| Lint::all().into_iter().map(line).collect()));
        };
        let lint = Lint::named(name).map_err(|error| Stop::in_flag("--explain", &error))?;
        let paragraphs: String = lint
            .explanation()
            .split("\n\n")
            .map(|text| format!("\n{}\n", report::wrapped(text, 0)))
            .collect();
        Ok(Some(format!("{}: {}\n{paragraphs}", lint.name(), lint.summary())))
    }

    fn levels(&self, matches: &ArgMatches) -> Result<Vec<(&'static Lint, Level)>, Stop> {
        let flags = [
            ("allow", &self.allow, Level::Allow),
            ("warn", &self.warn, Level::Warning),
            ("deny", &self.deny, Level::Error),
        ];
        let mut given = Vec::new();
        for (flag, names, level) in flags {
            given.extend(
                matches
                    .indices_of(flag)
                    .into_iter()
                    .flatten()
                    .zip(names)
                    .map(|(index, name)| (index, flag, name, level)),
            );
        }
        given.sort_by_key(|given| given.0);
        let mut levels: Vec<_> =
            Lint::all().into_iter().map(|lint| (lint, Level::Warning)).collect();
        for (_, flag, name, level) in given {
            if name != "all" {
                Lint::named(name).map_err(|error| Stop::in_flag(&format!("--{flag}"), &error))?;
            }
            levels
                .iter_mut()
                .filter(|rule| name == "all" || rule.0.name() == name)
                .for_each(|rule| rule.1 = level);
        }
        for (_, level) in &mut levels {
            if *level == Level::Warning && self.source.warnings.are_errors() {
                *level = Level::Error;
            }
        }
        Ok(levels)
    }
}
