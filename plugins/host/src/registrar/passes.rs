//! A plugin's passes, with their options, hooks and side outputs.

use super::{Registrar, blame, leaked, words};
use crate::boundary::{Callback, Given};
use crate::codes;
use crate::errors::{given, misuse};
use crate::library::Plugin;
use crate::session::{OptionValue, Session, Task};
use planish_abi as abi;
use planish_ir::{Module, Result, SideOutput};
use planish_passes::{Context, Hook, Pass, PassOption};

const HOOKS: [(Hook, u32); 3] = [
    (Hook::Start, abi::HOOK_START),
    (Hook::Inlined, abi::HOOK_INLINED),
    (Hook::End, abi::HOOK_END),
];

/// A pass of which the plugin may still say more.
pub struct PendingPass {
    name: &'static str,
    summary: &'static str,
    options: Vec<PassOption>,
    side_outputs: Vec<&'static str>,
    runs_once: bool,
    run: Callback,
}

impl PendingPass {
    pub fn finish(self, plugin: &'static Plugin) -> Pass {
        let PendingPass { name, summary, run, .. } = self;
        let options = &*self.options.leak();
        let side_outputs = &*self.side_outputs.leak();
        let run = move |m: &mut Module, cx: &mut Context| {
            let settings = cx.settings();
            let task = Task::Pass {
                options: options
                    .iter()
                    .map(|option| (option.name(), value_of(cx, option)))
                    .collect(),
                fast_math: cx.fast_math(),
                output_version: settings.output_version.unwrap_or(m.header.version),
                side_outputs,
            };
            let mut done = Session::run(m, plugin, &settings.target, task, |it| run.call(it))
                .map_err(|error| blame(error, plugin, format_args!("the pass `{name}`")))?;
            for warning in &done.warnings {
                cx.warn(format!("{name}: {warning}"));
            }
            // One that was not written is empty, so that no file of an earlier build stays.
            for &suffix in side_outputs {
                let written = done.side_outputs.iter_mut().find(|output| output.suffix == suffix);
                let bytes = written.map(|output| std::mem::take(&mut output.bytes));
                cx.set_side_output(SideOutput::new(suffix, bytes.unwrap_or_default()));
            }
            Ok(done.changed)
        };
        let pass = Pass::from_closure(name, summary, run);
        let pass = pass.with_options(options).with_side_outputs(side_outputs);
        if self.runs_once { pass.once() } else { pass }
    }
}

fn value_of(cx: &Context, option: &PassOption) -> OptionValue {
    if option.is_file() {
        OptionValue::File(cx.file_option(option))
    } else if option.is_text() {
        OptionValue::Text(cx.text_option(option))
    } else {
        OptionValue::Number(cx.real_option(option))
    }
}

impl Registrar {
    pub fn add_pass(&mut self, pass: Option<Given<abi::Pass>>) -> Result<()> {
        let pass = given(pass)?;
        let name = leaked(pass.text(|p| p.name)?);
        let summary = leaked(pass.text(|p| p.summary)?);
        let run = given(pass.callback(|p| (p.run, p.user)))?;
        for hook in codes::from_bits(&HOOKS, pass.hooks) {
            self.additions.hook(hook, name);
        }
        self.passes.push(PendingPass {
            name,
            summary,
            options: Vec::new(),
            side_outputs: Vec::new(),
            runs_once: false,
            run,
        });
        Ok(())
    }

    pub fn add_option(&mut self, option: Option<Given<abi::PassOption>>) -> Result<()> {
        let option = given(option)?;
        let name = leaked(option.text(|o| o.name)?);
        let summary = leaked(option.text(|o| o.summary)?);
        let choices: Vec<&str> = words(Some(leaked(option.text(|o| o.choices)?))).collect();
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
        self.pass_named(option.text(|o| o.pass)?)?.options.push(made);
        Ok(())
    }

    pub fn add_text_option(&mut self, option: Option<Given<abi::TextOption>>) -> Result<()> {
        let option = given(option)?;
        let name = leaked(option.text(|o| o.name)?);
        let summary = leaked(option.text(|o| o.summary)?);
        let made = match (option.is_file, option.text(|o| o.preset)?) {
            (0, preset) => PassOption::text(name, leaked(preset), summary),
            (_, None) => PassOption::file(name, summary),
            _ => return Err(misuse(format!("gave the file option `{name}` a default"))),
        };
        self.pass_named(option.text(|o| o.pass)?)?.options.push(made);
        Ok(())
    }

    pub fn run_once(&mut self, pass: Option<&str>) -> Result<()> {
        self.pass_named(pass)?.runs_once = true;
        Ok(())
    }

    pub fn add_side_output(&mut self, pass: Option<&str>, suffix: Option<&str>) -> Result<()> {
        self.pass_named(pass)?.side_outputs.push(leaked(Some(given(suffix)?)));
        Ok(())
    }

    fn pass_named(&mut self, name: Option<&str>) -> Result<&mut PendingPass> {
        let name = given(name)?;
        let found = self.passes.iter_mut().find(|pending| pending.name == name);
        found.ok_or_else(|| misuse(format!("has registered no pass `{name}`")))
    }
}
