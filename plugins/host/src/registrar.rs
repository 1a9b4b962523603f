//! Gathers what a plugin registers, and adds it to the registries in one step.

use crate::boundary::{Callback, ErrorSink, Given};
use crate::codes::{self, FLOW, OPS};
use crate::errors::{given, misuse};
use crate::session::{Session, Task};
use planish_abi as abi;
use planish_ir::{Error, ErrorKind, Module, Result, Target, Writer};
use planish_passes::{Additions, Context, Hook, Lint, Linter, NamedPipeline, Pass, PassOption};
use std::sync::Arc;

const HOOKS: [(Hook, u32); 3] = [
    (Hook::Start, abi::HOOK_START),
    (Hook::Inlined, abi::HOOK_INLINED),
    (Hook::End, abi::HOOK_END),
];

/// A pass that may still be given options.
struct PendingPass {
    name: &'static str,
    summary: &'static str,
    options: Vec<PassOption>,
    run: Callback,
}

pub struct Registrar {
    plugin: &'static str,
    passes: Vec<PendingPass>,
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
        let plugin = leaked(Some(plugin));
        Registrar { plugin, passes: Vec::new(), additions: Additions::new(plugin), error: None }
    }

    pub fn refuse(&mut self, reason: Option<&str>) -> Result<()> {
        self.error = Some(Error::new(ErrorKind::Plugin, reason.unwrap_or("it refuses")));
        Ok(())
    }

    pub fn add_pass(&mut self, pass: Option<Given<abi::Pass>>) -> Result<()> {
        let pass = given(pass)?;
        let name = leaked(pass.text(|p| p.name)?);
        let summary = leaked(pass.text(|p| p.summary)?);
        let run = given(pass.callback(|p| (p.run, p.user)))?;
        for hook in codes::from_bits(&HOOKS, pass.hooks) {
            self.additions.hook(hook, name);
        }
        self.passes.push(PendingPass { name, summary, options: Vec::new(), run });
        Ok(())
    }

    pub fn add_option(&mut self, option: Option<Given<abi::PassOption>>) -> Result<()> {
        let option = given(option)?;
        let name = leaked(option.text(|o| o.name)?);
        let summary = leaked(option.text(|o| o.summary)?);
        let choices: Vec<&str> = words(Some(leaked(option.text(|o| o.choices)?))).collect();
        let pass = given(option.text(|o| o.pass)?)?;
        let preset = option.preset;
        let made = match option.kind {
            abi::OPTION_NUMBER if f64::from(preset as u32) == preset => {
                PassOption::number(name, preset as u32, summary)
            }
            abi::OPTION_REAL if (preset as f32).is_finite() => {
                PassOption::real(name, preset as f32, summary)
            }
            abi::OPTION_CHOICE if !choices.is_empty() => {
                PassOption::choice(name, choices.leak(), summary)
            }
            _ => {
                return Err(misuse(format!(
                    "gave the option `{name}` a kind, a default or choices that do not fit"
                )));
            }
        };
        let Some(pending) = self.passes.iter_mut().find(|pending| pending.name == pass) else {
            return Err(misuse(format!("has registered no pass `{pass}`")));
        };
        pending.options.push(made);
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

    pub fn add_target(&mut self, record: Option<Given<abi::Target>>) -> Result<()> {
        let record = given(record)?;
        let mut target = Target::vulkan();
        target.name = record.text(|t| t.name)?.unwrap_or_default().into();
        target.summary = record.text(|t| t.summary)?.unwrap_or_default().into();
        target.pipeline = record.text(|t| t.pipeline)?.unwrap_or("O").into();
        target.flow = codes::from_bits(&FLOW, record.features).collect();
        target.has_vectors = record.features & abi::TARGET_VECTORS != 0;
        target.has_preshader = record.features & abi::TARGET_PRESHADER != 0;
        if let Some(list) = record.text(|t| t.leaves)? {
            target.leaves.edit(list)?;
        }
        if let Some(list) = record.text(|t| t.barriers)? {
            target.edit_barriers(list)?;
        }
        let (costs, []) = record.list(|t| t.costs)?.as_chunks() else {
            return Err(misuse("gave costs that are not pairs"));
        };
        for &[op, cost] in costs {
            target = target.with_cost(OPS.op(op)?, cost);
        }
        let formats: Vec<String> = words(record.text(|t| t.formats)?).map(Into::into).collect();
        match (record.callback(|t| (t.write, t.user)), formats.is_empty()) {
            (Some(run), false) => {
                target.writer = Some(Arc::new(PluginWriter { plugin: self.plugin, formats, run }))
            }
            (None, true) => {}
            _ => return Err(misuse("gave a writer with no format, or a format with no writer")),
        }
        self.additions.target(target);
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
            let done = Session::run(
                &mut linter.module.clone(),
                &linter.settings.target,
                Task::Inspect,
                run,
            )
            .map_err(|error| blame(error, plugin, format_args!("the rule `{name}`")))?;
            for finding in done.warnings {
                linter.report(finding);
            }
            Ok(())
        };
        self.additions.lint(Lint::new(name, summary, explanation, Box::leak(Box::new(check))));
        Ok(())
    }

    pub fn commit(mut self) -> Result<()> {
        if let Some(error) = self.error {
            return Err(error);
        }
        for PendingPass { name, summary, options, run } in self.passes {
            let plugin = self.plugin;
            let options = &*options.leak();
            let run = move |m: &mut Module, cx: &mut Context| {
                let values =
                    options.iter().map(|option| (option.name(), cx.real_option(option))).collect();
                let task = Task::Pass { options: values, fast_math: cx.fast_math() };
                let done = Session::run(m, &cx.settings().target, task, run)
                    .map_err(|error| blame(error, plugin, format_args!("the pass `{name}`")))?;
                for warning in &done.warnings {
                    cx.warn(format!("{name}: {warning}"));
                }
                Ok(done.changed)
            };
            self.additions.pass(Pass::from_closure(name, summary, run).with_options(options));
        }
        self.additions.commit()
    }
}

fn blame(error: Error, plugin: &str, part: std::fmt::Arguments) -> Error {
    let kind = error.kind();
    error.within(kind, format_args!("{part} of the plugin `{plugin}`"))
}

#[derive(Debug)]
struct PluginWriter {
    plugin: &'static str,
    formats: Vec<String>,
    run: Callback,
}

impl Writer for PluginWriter {
    fn formats(&self) -> &[String] {
        &self.formats
    }

    fn write(
        &self,
        mut module: Module,
        target: &Target,
        format: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<u8>> {
        let done =
            Session::run(&mut module, target, Task::Write { format: format as u32 }, self.run)
                .map_err(|error| self.blame(error))?;
        warnings.extend(done.warnings.iter().map(|warning| format!("{}: {warning}", target.name)));
        Ok(done.output)
    }

    fn blame(&self, error: Error) -> Error {
        blame(error, self.plugin, format_args!("the writer"))
    }
}
