//! Makes the pipelines of an ablation.

use crate::optimizer::Optimizer;
use planish_ir::{Error, ErrorKind, Result};

/// What is left out of a pipeline, one at a time.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ablation {
    /// [Each of its passes](crate::Pipeline::ablatable_passes).
    Passes,
    /// [Each rule of its passes](crate::Pipeline::ablatable_rules) that its settings allow.
    Rules,
    /// The pass or the rule of this name, or `fast-math`.
    Named(String),
}

/// `passes`, `rules`, or else a name.
impl From<&str> for Ablation {
    fn from(word: &str) -> Self {
        match word.trim() {
            "passes" => Ablation::Passes,
            "rules" => Ablation::Rules,
            name => Ablation::Named(name.into()),
        }
    }
}

impl Ablation {
    /// Each name that is left out, with the optimizer that does without it. There is at least one.
    pub(super) fn apply(&self, whole: &Optimizer) -> Result<Vec<(String, Optimizer)>> {
        let pipeline = whole.effective_pipeline();
        let names: Vec<&str> = match self {
            Ablation::Passes => pipeline.ablatable_passes(),
            Ablation::Rules => {
                let mut rules = pipeline.ablatable_rules();
                rules.retain(|rule| whole.settings().fast_math || !rule.needs_fast_math());
                rules.iter().map(|rule| rule.name()).collect()
            }
            Ablation::Named(name) => vec![name],
        };
        let mut all = Vec::new();
        for name in names {
            let ablated = whole.clone().pipeline(pipeline.clone().into_owned().without(name)?);
            // A rule may be off already, and a preshader that was asked for brings its pass back.
            let changes_settings = ablated.describe() != whole.describe();
            let lacks_a_pass = ablated.effective_pipeline().leaves_out(name)
                && !ablated.effective_pipeline().contains(name);
            if changes_settings || lacks_a_pass {
                all.push((name.into(), ablated));
            }
        }
        if all.is_empty() {
            let what = match self {
                Ablation::Passes => "no pass".into(),
                Ablation::Rules => "no rule".into(),
                Ablation::Named(name) => format!("no `{name}`"),
            };
            let message = format!("the pipeline has {what} that can be left out");
            return Err(Error::new(ErrorKind::Pipeline, message));
        }
        Ok(all)
    }
}
