//! The tables of `--stats`.

use crate::table::Table;
use planish::ir::{Module, OpClass};
use planish::passes::Rule;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Stats {
    /// Before and after.
    classes: BTreeMap<OpClass, [u64; 2]>,
    /// By the names of the rule and of its pass.
    rules: BTreeMap<[&'static str; 2], u64>,
}

impl Stats {
    /// `side` is 0 before the pipeline, and 1 after it.
    pub fn count(&mut self, module: &Module, side: usize) {
        module.count_instructions(|op| {
            self.classes.entry(op.class()).or_default()[side] += 1;
            true
        });
    }

    pub fn fired(&mut self, rules: &[(&'static Rule, u32)]) {
        self.rules.extend(
            rules.iter().map(|(rule, count)| ([rule.name(), rule.pass()], u64::from(*count))),
        );
    }

    pub fn table<'s>(all: impl Iterator<Item = &'s Stats>) -> String {
        let (mut sum, mut total) = (Stats::default(), [0; 2]);
        for stats in all {
            for (&class, counts) in &stats.classes {
                for (side, count) in counts.iter().enumerate() {
                    sum.classes.entry(class).or_default()[side] += count;
                    total[side] += count;
                }
            }
            stats
                .rules
                .iter()
                .for_each(|(&rule, count)| *sum.rules.entry(rule).or_default() += count);
        }
        let mut classes = Table::new(["instructions", "before", "after", "change"]);
        for (name, [before, after]) in sum
            .classes
            .iter()
            .map(|(class, &counts)| (class.name(), counts))
            .chain([("total", total)])
        {
            classes.row([
                name.into(),
                before.to_string(),
                after.to_string(),
                format!("{:+}", after as i64 - before as i64),
            ]);
        }
        let (mut rules, mut fired) =
            (Table::new(["rule", "pass", "fired"]), Vec::from_iter(sum.rules));
        fired.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        fired.iter().for_each(|&([rule, pass], count)| {
            rules.row([rule.into(), pass.into(), count.to_string()])
        });
        format!("{classes}\n{rules}")
    }
}
