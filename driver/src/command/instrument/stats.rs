//! The tables of `--stats`.

use crate::table::Table;
use planish_ir::{Module, OpClass};
use planish_passes::Rule;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// How many instructions there were before the pipeline, and after it.
#[derive(Clone, Copy, Default)]
struct Counts {
    before: u64,
    after: u64,
}

impl Counts {
    fn add(&mut self, other: Counts) {
        self.before += other.before;
        self.after += other.after;
    }

    fn row(self, name: &str) -> [String; 4] {
        let change = self.after as i64 - self.before as i64;
        [name.into(), self.before.to_string(), self.after.to_string(), format!("{change:+}")]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RuleName {
    rule: &'static str,
    pass: &'static str,
}

#[derive(Default)]
pub struct Stats {
    classes: BTreeMap<OpClass, Counts>,
    fired: BTreeMap<RuleName, u64>,
}

impl Stats {
    pub fn count_before(&mut self, module: &Module) {
        for (class, count) in module.count_by_class() {
            self.classes.entry(class).or_default().before += count as u64;
        }
    }

    pub fn count_after(&mut self, module: &Module, fired: &[(&'static Rule, u32)]) {
        for (class, count) in module.count_by_class() {
            self.classes.entry(class).or_default().after += count as u64;
        }
        for &(rule, times) in fired {
            self.fired.insert(RuleName { rule: rule.name(), pass: rule.pass() }, times.into());
        }
    }

    pub fn add(&mut self, other: &Stats) {
        for (&class, &counts) in &other.classes {
            self.classes.entry(class).or_default().add(counts);
        }
        for (&rule, times) in &other.fired {
            *self.fired.entry(rule).or_default() += times;
        }
    }

    pub fn tables(&self) -> String {
        let mut classes = Table::new(["instructions", "before", "after", "change"]);
        let mut total = Counts::default();
        for (class, &counts) in self.classes.iter().filter(|(_, it)| it.before + it.after > 0) {
            classes.row(counts.row(class.name()));
            total.add(counts);
        }
        classes.row(total.row("total"));

        let mut rules = Table::new(["rule", "pass", "fired"]);
        let mut most_first = Vec::from_iter(&self.fired);
        most_first.sort_by_key(|&(_, times)| Reverse(times));
        for (name, times) in most_first {
            rules.row([name.rule.into(), name.pass.into(), times.to_string()]);
        }
        format!("{classes}\n{rules}")
    }
}
