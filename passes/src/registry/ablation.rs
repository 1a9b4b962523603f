//! Ablation: a pipeline without one of its passes, without a rule, or without fast math.

use crate::manager::{FAST_MATH, Omissions, Pass, Pipeline, Rule, Stage, Switch};
use planish_ir::{Error, ErrorKind, Result};

impl Pipeline {
    /// This pipeline without the pass or the rule of this name, or without `fast-math`. It is what
    /// the text `without<NAME>(...)` gives. It is an error if the pipeline lacks the pass.
    pub fn without(mut self, name: &str) -> Result<Pipeline> {
        self.omissions.add(leave_out(&mut self.stages, name)?);
        Ok(self)
    }

    /// The passes that an ablation leaves out in turn, in the order that they first run. A pass that
    /// is several in one counts as its parts. Checks, contracts and passes that must run are not
    /// among them.
    pub fn ablatable_passes(&self) -> Vec<&'static str> {
        let mut names = working_passes(&self.stages);
        names.retain(|name| {
            Pass::find(name)
                .is_some_and(|pass| !pass.is_check() && !pass.is_contract() && !pass.runs_once())
        });
        names
    }

    /// The rules of its passes, less those that it leaves out.
    pub fn ablatable_rules(&self) -> Vec<&'static Rule> {
        let passes = working_passes(&self.stages);
        let is_left_out =
            |rule: &Rule| self.omissions.rules.iter().any(|&other| std::ptr::eq(other, rule));
        let mut rules = Rule::all().to_vec();
        rules.retain(|rule| passes.contains(&rule.pass()) && !is_left_out(rule));
        rules
    }
}

/// Takes a pass out of `stages`. For a rule or fast math they stay as they are.
pub(super) fn leave_out(stages: &mut Vec<Stage>, name: &str) -> Result<Omissions> {
    let mut omissions = Omissions::default();
    if name == FAST_MATH {
        omissions.fast_math = true;
    } else if let Some(pass) = Pass::find(name) {
        if pass.runs_once() {
            let message = format!("`{name}` runs once in every pipeline, and cannot be left out");
            let error = Error::new(ErrorKind::Pipeline, message);
            return Err(error.with_help("run without its plugin"));
        }
        if !remove_pass(stages, name) {
            let message = format!("the pipeline has no `{name}` to leave out");
            let error = Error::new(ErrorKind::Pipeline, message);
            return Err(error.with_help("--print-pipeline shows its passes"));
        }
        omissions.passes.push(pass.name());
    } else if let Ok(rule) = Rule::named(name) {
        omissions.rules.push(rule);
    } else {
        let passes = Pass::all().into_iter().map(Pass::name);
        let known = passes.chain(Rule::all().iter().map(|rule| rule.name())).chain([FAST_MATH]);
        let error = Error::new(ErrorKind::Pipeline, format!("there is no pass or rule `{name}`"));
        return Err(error.with_help("`planish passes` lists them").suggesting(name, known));
    }
    Ok(omissions)
}

/// The passes whose work the stages do, each once.
fn working_passes(stages: &[Stage]) -> Vec<&'static str> {
    let mut names = Vec::new();
    Stage::for_each_pass(stages, &mut |stage| {
        let Stage::Pass(pass, values) = stage else { return };
        for name in working_parts(pass, values) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
    });
    names
}

/// The parts of a combined pass that are on, or else the pass itself.
fn working_parts(pass: &'static Pass, values: &[u32]) -> Vec<&'static str> {
    if pass.parts().is_empty() {
        return vec![pass.name()];
    }
    let mut parts = pass.parts().to_vec();
    parts.retain(|part| pass.switch_of(part).is_some_and(|at| values[at] == Switch::On as u32));
    parts
}

/// Says whether the stages had the pass.
fn remove_pass(stages: &mut Vec<Stage>, name: &str) -> bool {
    let mut was_found = false;
    for stage in std::mem::take(stages) {
        match stage {
            Stage::Pass(pass, _) if pass.name() == name => was_found = true,
            Stage::Pass(pass, mut values) => {
                if let Some(switch) = pass.switch_of(name) {
                    was_found |= values[switch] == Switch::On as u32;
                    values[switch] = Switch::Off as u32;
                }
                if !working_parts(pass, &values).is_empty() {
                    stages.push(Stage::Pass(pass, values));
                }
            }
            Stage::Repeat(mut body, rounds) => {
                was_found |= remove_pass(&mut body, name);
                if !body.is_empty() {
                    stages.push(Stage::Repeat(body, rounds));
                }
            }
            Stage::Hook(hook, mut hooked) => {
                if remove_pass(&mut hooked, name) {
                    // The name of the hook would stand for the pass again.
                    was_found = true;
                    stages.extend(hooked);
                } else {
                    stages.push(Stage::Hook(hook, hooked));
                }
            }
        }
    }
    was_found
}

#[cfg(test)]
mod tests {
    use crate::{Pipeline, PipelineParser, Settings};

    fn printed(text: &str) -> String {
        text.parse::<Pipeline>().unwrap().to_string()
    }

    fn refusal(text: &str) -> String {
        text.parse::<Pipeline>().unwrap_err().to_string()
    }

    #[test]
    fn a_pass_goes_from_every_depth_and_from_a_combined_pass() {
        assert_eq!(
            printed("without<cse>(cse,dce,repeat(fold,cse),repeat(cse))"),
            "dce,repeat(fold)"
        );
        assert_eq!(printed("without<cse>(simplify),cse"), "simplify<cse=off>,cse");
        assert_eq!(printed("without<fold,cse,predicate,simplify-flow>(simplify,dce)"), "dce");
        assert_eq!(printed("without<simplify>(simplify,fold)"), "fold");
    }

    #[test]
    fn rules_and_fast_math_override_the_settings_and_are_printed() {
        let text = "without<fast-math,float-by-one>(fold)";
        assert_eq!(printed(text), text);
        assert_eq!(printed("without<float-by-one,dce>(without<fast-math>(fold,dce))"), text);

        let given = Settings::default();
        let pipeline: Pipeline = text.parse().unwrap();
        let restricted = pipeline.restrict(&given);
        assert!(!restricted.fast_math);
        assert_eq!(restricted.disabled_rules[0].name(), "float-by-one");
        assert!(pipeline.varied(1).to_string().starts_with("without<fast-math,float-by-one>("));
        assert_eq!(pipeline.smaller()[0].to_string(), "without<fast-math,float-by-one>()");
    }

    #[test]
    fn what_would_have_no_effect_or_a_wider_one_is_refused() {
        assert!(refusal("without<hoist>(O)").contains("has no `hoist`"));
        assert!(refusal("without<cse,cse>(O)").contains("has no `cse`"));
        assert!(refusal("without<csee>(O)").contains("`cse`"));
        assert!(refusal("without<>(O)").contains("expected"));
        assert!(refusal("without<fast-math>(fold),fold").contains("whole pipeline"));
        assert!(refusal(&"without<dce>(".repeat(100)).contains("nests more than"));
    }

    #[test]
    fn a_users_pipeline_may_still_be_called_without() {
        let mut parser = PipelineParser::new();
        parser.define("without", "cse,dce").unwrap();
        assert_eq!(parser.parse("without<cse>(without)").unwrap().to_string(), "dce");
    }

    #[test]
    fn an_ablation_has_the_parts_of_a_combined_pass_and_no_check() {
        let pipeline: Pipeline =
            "without<copy>(dce,simplify<predicate=off>,dce,require-target)".parse().unwrap();
        assert_eq!(pipeline.ablatable_passes(), ["dce", "fold", "simplify-flow", "cse"]);
        let rules = pipeline.ablatable_rules();
        assert!(rules.len() > 30);
        assert!(rules.iter().all(|rule| rule.pass() == "fold" && rule.name() != "copy"));
    }
}
