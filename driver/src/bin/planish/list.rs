//! `planish passes` and `planish targets`

use crate::output::{self, wrapped};
use crate::pipeline_flags::TargetFlags;
use crate::report::{Result, Status};
use planish::config::Config;
use planish::ir::{Flow, Intrinsic, Op};
use planish::passes::{Hook, NamedPipeline, Pass, Rule};
use planish::{Format, Target};
use std::collections::BTreeMap;

pub fn passes(config: &Config) -> Result<Status> {
    let mut lines = vec!["Passes, with their options and defaults:".to_owned()];
    for pass in Pass::all() {
        let source = pass.source().map_or(String::new(), |plugin| format!(" [{plugin}]"));
        let once = if pass.runs_once() { "; runs once" } else { "" };
        lines.push(format!("  {:<15} {}{once}{source}", pass.name(), pass.summary()));
        for suffix in pass.side_outputs() {
            lines.push(format!("    writes OUT.{suffix}"));
        }
        for option in pass.options() {
            let choices = match option.choices() {
                [] if option.is_file() => " (a file)".into(),
                [] => String::new(),
                choices => format!(" ({})", choices.join("|")),
            };
            lines.push(format!("    {option:<13} {}{choices}", option.summary()));
        }
    }
    lines.push("\nPipelines, which can be used like a pass:".into());
    for pipeline in NamedPipeline::all() {
        lines.push(format!("  {:<15} {}\n    {}", pipeline.name, pipeline.summary, pipeline.text));
    }
    for name in config.pipeline_names() {
        lines.push(format!("  {name:<15} from the config\n    {}", config.find_pipeline(name)?));
    }
    lines.push("\nRules, by their pass, which --disable-rules turns off:".into());
    for rules in Rule::all().chunk_by(|a, b| a.pass() == b.pass()) {
        let names: Vec<&str> = rules.iter().map(|rule| rule.name()).collect();
        lines.push(format!("  {:<16}{}", rules[0].pass(), wrapped(&names.join(", "), 18)));
    }
    lines.push("\nHooks, where those pipelines run the passes of plugins:".into());
    for hook in Hook::ALL {
        lines.push(format!("  {:<16}{}", hook.name(), wrapped(&hook.passes().join(", "), 16)));
    }
    if !Intrinsic::all().is_empty() {
        lines.push("\nThe ops of plugins:".into());
    }
    for op in Intrinsic::all() {
        lines.push(format!("  {:<15} {}\n    {}", op.name(), op.summary(), op.signature()));
    }
    lines.push("\nExample: --passes 'inline,promote,repeat(fold,cse,dce),unroll<max=64>'\n".into());
    output::print(&lines.join("\n"))?;
    Ok(Status::Success)
}

#[derive(clap::Args)]
pub struct Targets {
    #[command(flatten)]
    target: TargetFlags,
}

impl Targets {
    pub fn run(&self, config: &Config) -> Result<Status> {
        let chosen = if self.target.is_given() {
            vec![self.target.apply(config.clone())?.target()]
        } else {
            [&planish::passes::targets(), config.targets()].concat()
        };
        let text: Vec<String> = chosen.iter().map(describe).collect();
        output::print(&text.join("\n"))?;
        Ok(Status::Success)
    }
}

fn describe(target: &Target) -> String {
    let kinds = [(Flow::BRANCHES, "branches"), (Flow::LOOPS, "loops"), (Flow::CALLS, "calls")];
    let supported = kinds.into_iter().filter(|&(kind, _)| target.flow.contains(kind));
    let flow: Vec<&str> = supported.map(|(_, name)| name).collect();
    let mut by_cost = BTreeMap::<u32, Vec<&str>>::new();
    for &op in Op::ALL.iter().filter(|&&op| target.has(op) && target.cost(op) > 1) {
        by_cost.entry(target.cost(op)).or_default().push(op.name());
    }
    let formats = Format::all(target);
    let mut text = format!("{}: {}\n", target.name, target.summary);
    let mut row =
        |label: &str, value: &str| text += &format!("  {label:<14}{}\n", wrapped(value, 16));
    row("pipeline", &target.pipeline);
    row("formats", &formats.iter().map(Format::name).collect::<Vec<_>>().join(", "));
    row("control flow", &flow.join(", "));
    row("vectors", if target.has_vectors { "yes" } else { "no" });
    row("leaves", &target.leaves.to_string());
    let mut lowerings: Vec<String> = target.lowerings.iter().map(ToString::to_string).collect();
    lowerings.dedup();
    if !lowerings.is_empty() {
        row("lowerings", &lowerings.join(", "));
    }
    row("barriers", &target.barriers.to_string());
    for (cost, ops) in by_cost {
        row(&format!("cost {cost}"), &ops.join(", "));
    }
    text
}
