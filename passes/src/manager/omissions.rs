//! What a pipeline does without, beside the passes that it lacks.

use super::{Pipeline, Rule, Settings};
use std::borrow::Cow;

/// What pipeline text calls fast math, as in `without<fast-math>(O)`.
pub const FAST_MATH: &str = "fast-math";

/// It holds for the whole of a pipeline, as the settings that it overrides do.
#[derive(Clone, Debug, Default)]
pub struct Omissions {
    pub fast_math: bool,
    pub rules: Vec<&'static Rule>,
    /// The passes that were taken out on request. They are gone from the stages.
    pub passes: Vec<&'static str>,
}

impl Omissions {
    pub fn add(&mut self, other: Omissions) {
        self.fast_math |= other.fast_math;
        for rule in other.rules {
            add_rule(&mut self.rules, rule);
        }
        self.passes.extend(other.passes);
    }

    pub fn changes_settings(&self) -> bool {
        self.fast_math || !self.rules.is_empty()
    }

    /// The text of a pipeline whose stages have the text `stages`.
    pub fn around(&self, stages: String) -> String {
        let mut names: Vec<&str> = self.rules.iter().map(|rule| rule.name()).collect();
        if self.fast_math {
            names.insert(0, FAST_MATH);
        }
        if names.is_empty() { stages } else { format!("without<{}>({stages})", names.join(",")) }
    }
}

fn add_rule(rules: &mut Vec<&'static Rule>, rule: &'static Rule) {
    if !rules.iter().any(|&other| std::ptr::eq(other, rule)) {
        rules.push(rule);
    }
}

impl Pipeline {
    /// The settings that its passes get: `settings`, less the rules and the fast math that its text
    /// leaves out.
    pub fn restrict<'s>(&self, settings: &'s Settings) -> Cow<'s, Settings> {
        if !self.omissions.changes_settings() {
            return Cow::Borrowed(settings);
        }
        let mut settings = settings.clone();
        settings.fast_math &= !self.omissions.fast_math;
        for &rule in &self.omissions.rules {
            add_rule(&mut settings.disabled_rules, rule);
        }
        Cow::Owned(settings)
    }

    /// Whether the pass of this name was [taken out](Pipeline::without) on request.
    #[doc(hidden)]
    pub fn leaves_out(&self, pass: &str) -> bool {
        self.omissions.passes.contains(&pass)
    }
}
