//! Gathers what a plugin registers, and adds it to the registries in one step.

mod intrinsics;
mod passes;
mod targets;

use crate::boundary::{ErrorSink, Given};
use crate::errors::{given, misuse};
use crate::library::{Helpers, Plugin};
use crate::session::{Session, Task};
use passes::PendingPass;
use planish_abi as abi;
use planish_ir::{Error, ErrorKind, Library, Op, Result, Target, limits};
use planish_passes::{Additions, Lint, Linter, NamedPipeline};
use std::sync::Arc;

pub struct Registrar {
    plugin: &'static Plugin,
    /// These two may still be given more.
    passes: Vec<PendingPass>,
    targets: Vec<Target>,
    libraries: Vec<Arc<Helpers>>,
    /// The name of each of the plugin's ops, and its row of the op table.
    intrinsics: Vec<(&'static str, Op)>,
    additions: Additions,
    error: Option<Error>,
}

impl ErrorSink for Registrar {
    fn error(&mut self) -> &mut Option<Error> {
        &mut self.error
    }
}

/// A string that lives as long as the plugin's code. NULL is an empty one.
fn leaked(text: Option<&str>) -> &'static str {
    text.unwrap_or_default().to_owned().leak()
}

fn words(list: Option<&str>) -> impl Iterator<Item = &str> {
    list.unwrap_or_default().split(',').map(str::trim).filter(|word| !word.is_empty())
}

impl Registrar {
    pub fn new(plugin: &str) -> Self {
        let name = leaked(Some(plugin));
        Registrar {
            plugin: Box::leak(Box::new(Plugin { name, ..Plugin::default() })),
            passes: Vec::new(),
            targets: Vec::new(),
            libraries: Vec::new(),
            intrinsics: Vec::new(),
            additions: Additions::new(name),
            error: None,
        }
    }

    pub fn refuse(&mut self, reason: Option<&str>) -> Result<()> {
        self.error = Some(Error::new(ErrorKind::Plugin, reason.unwrap_or("it refuses")));
        Ok(())
    }

    pub fn add_pipeline(&mut self, pipeline: Option<Given<abi::Pipeline>>) -> Result<()> {
        let pipeline = given(pipeline)?;
        let [name, summary, text] =
            [pipeline.text(|p| p.name)?, pipeline.text(|p| p.summary)?, pipeline.text(|p| p.text)?]
                .map(leaked);
        self.additions.pipeline(NamedPipeline::new(name, summary, text));
        Ok(())
    }

    pub fn add_lint(&mut self, lint: Option<Given<abi::Lint>>) -> Result<()> {
        let lint = given(lint)?;
        let [name, summary, explanation] =
            [lint.text(|l| l.name)?, lint.text(|l| l.summary)?, lint.text(|l| l.explanation)?]
                .map(leaked);
        let plugin = self.plugin;
        let run = given(lint.callback(|l| (l.run, l.user)))?;
        let check = move |linter: &mut Linter| {
            let mut copy = linter.module.clone();
            let target = &linter.settings.target;
            let done = Session::run(&mut copy, plugin, target, Task::Inspect, |it| run.call(it))
                .map_err(|error| blame(error, plugin, format_args!("the rule `{name}`")))?;
            for finding in done.warnings {
                linter.report(finding);
            }
            Ok(())
        };
        self.additions.lint(Lint::new(name, summary, explanation, Box::leak(Box::new(check))));
        Ok(())
    }

    pub fn add_library(&mut self, library: Option<Given<abi::Library>>) -> Result<()> {
        let library = given(library)?;
        let name = given(library.text(|it| it.name)?)?;
        let source = library.source()?;
        if self.libraries.iter().any(|known| known.name() == name) {
            return Err(misuse(format!("has two libraries `{name}`")));
        }
        if source.len() > limits::OPTION_FILE_BYTES {
            let most = limits::OPTION_FILE_BYTES >> 20;
            return Err(misuse(format!("gave a library of more than {most} MiB")));
        }
        self.libraries.push(Arc::new(Helpers::new(name, source)));
        Ok(())
    }

    pub fn commit(mut self) -> Result<()> {
        if let Some(error) = self.error {
            return Err(error);
        }
        self.plugin.libraries.get_or_init(|| self.libraries);
        for pass in self.passes {
            self.additions.pass(pass.finish(self.plugin));
        }
        for target in self.targets {
            self.additions.target(target);
        }
        self.additions.commit()
    }
}

fn blame(error: Error, plugin: &Plugin, part: std::fmt::Arguments) -> Error {
    let kind = error.kind();
    error.within(kind, format_args!("{part} of the plugin `{}`", plugin.name))
}
