//! `planish passes`

use crate::report::{Outcome, Stop};
use crate::{Ending, files};
use planish::passes::{NamedPipeline, Pass};

pub fn passes() -> Ending {
    let mut lines = vec!["Passes, with their options and defaults:".to_owned()];
    for pass in Pass::all() {
        lines.push(format!("  {:<16}{}", pass.name(), pass.summary()));
        for option in pass.options() {
            let choices = match option.choices() {
                [] => String::new(),
                choices => format!(" ({})", choices.join("|")),
            };
            lines.push(format!("    {option:<14}{}{choices}", option.summary()));
        }
    }
    lines.push("\nPipelines, which can be used like a pass:".into());
    for pipeline in NamedPipeline::all() {
        lines.push(format!("  {:<16}{}\n    {}", pipeline.name, pipeline.summary, pipeline.text));
    }
    lines.push("\nExample: --passes 'inline,promote,repeat(fold,cse,dce),unroll<max=64>'\n".into());
    files::print(lines.join("\n").as_bytes()).map_err(Stop::failed)?;
    Ok(Outcome::Done)
}
