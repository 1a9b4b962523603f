//! `planish passes` and `planish targets`

use crate::config::Config;
use crate::pipeline_flags::TargetFlags;
use crate::report::{Outcome, Stop, wrapped};
use crate::{Ending, files};
use planish::ir::{Flow, Op};
use planish::passes::{Hook, NamedPipeline, Pass, Rule};
use planish::{Format, Target};
use std::collections::BTreeMap;

pub fn passes(config: &Config) -> Ending {
    let mut lines = vec!["Passes, with their options and defaults:".to_owned()];
    for pass in Pass::all() {
        let source = pass.source().map_or(String::new(), |plugin| format!(" [{plugin}]"));
        lines.push(format!("  {:<15} {}{source}", pass.name(), pass.summary()));
        for option in pass.options() {
            let choices = match option.choices() {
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
    for name in config.dialect.names() {
        lines.push(format!(
            "  {name:<15} from the config\n    {}",
            config.named(name).map_err(Stop::failed)?
        ));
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
    lines.push("\nExample: --passes 'inline,promote,repeat(fold,cse,dce),unroll<max=64>'\n".into());
    files::print(lines.join("\n").as_bytes()).map_err(Stop::failed)?;
    Ok(Outcome::Done)
}

#[derive(clap::Args)]
pub struct Targets {
    #[command(flatten)]
    target: TargetFlags,
}

impl Targets {
    pub fn run(&self, config: &Config) -> Ending {
        let chosen = if self.target.is_given() {
            vec![self.target.target(config)?]
        } else {
            [planish::passes::targets(), config.targets.clone()].concat()
        };
        let text: Vec<String> = chosen.iter().map(describe).collect();
        files::print(text.join("\n").as_bytes()).map_err(Stop::failed)?;
        Ok(Outcome::Done)
    }
}

fn describe(target: &Target) -> String {
    let kinds = [(Flow::BRANCHES, "branches"), (Flow::LOOPS, "loops"), (Flow::CALLS, "calls")];
    let flow: Vec<&str> =
        kinds.iter().filter(|kind| target.flow.contains(kind.0)).map(|kind| kind.1).collect();
    let mut by_cost = BTreeMap::<u32, Vec<&str>>::new();
    for &op in Op::ALL.iter().filter(|&&op| target.has(op) && target.cost(op) > 1) {
        by_cost.entry(target.cost(op)).or_default().push(op.name());
    }
    let rows = [
        ("pipeline", target.pipeline.clone()),
        ("formats", Format::all(target).iter().map(Format::name).collect::<Vec<_>>().join(", ")),
        ("control flow", flow.join(", ")),
        ("vectors", if target.has_vectors { "yes" } else { "no" }.into()),
        ("leaves", target.leaves.to_string()),
        ("barriers", target.barriers.to_string()),
    ];
    let costs = by_cost.into_iter().map(|(cost, ops)| (format!("cost {cost}"), ops.join(", ")));
    let rows = rows.map(|(label, text)| (label.to_owned(), text)).into_iter().chain(costs);
    let rows: String =
        rows.map(|(label, text)| format!("  {label:<14}{}\n", wrapped(&text, 16))).collect();
    format!("{}: {}\n{rows}", target.name, target.summary)
}
