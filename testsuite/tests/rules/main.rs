//! Each row of the table in `docs/rules.md` is a test of its rule, and the table has every rule.

mod expressions;

use expressions::Sheet;
use libtest_mimic::{Arguments, Trial};
use planish::passes::{Rule, Settings, residuals};
use planish::{Checker, Optimizer, Pipeline, PreshaderOptions, Shader, Target, Verdict};
use planish_testsuite::{Outcome, in_repository};

fn main() {
    let text = std::fs::read_to_string(in_repository("docs/rules.md")).unwrap();
    let cells = |line: &str| {
        line.split('|')
            .skip(1)
            .map(|cell| cell.replace('`', "").trim().to_owned())
            .collect::<Vec<_>>()
    };
    let (mut rows, mut pass) = (Vec::new(), String::new());
    for line in text.lines() {
        pass = line.strip_prefix("## ").map_or(pass, |title| title.replace('`', ""));
        if line.starts_with("| `") {
            rows.push((pass.clone(), cells(line)));
        }
    }
    let listed: Vec<String> = rows.iter().map(|(_, cells)| cells[0].clone()).collect();
    let mut trials = vec![Trial::test("the table has every rule", move || {
        match Rule::all().iter().find(|rule| !listed.iter().any(|name| name == rule.name())) {
            Some(rule) => Err(format!("`{}` has no row", rule.name()).into()),
            None => Ok(()),
        }
    })];
    trials.extend(rows.into_iter().map(|(pass, cells)| {
        Trial::test(format!("{}: {}", cells[0], cells[2]), move || Ok(check(&pass, &cells)?))
    }));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn settings(with: &str, fast_math: bool) -> Settings {
    let mut settings = Settings::default();
    settings.target = if with == "--target vulkan" { Target::vulkan() } else { Target::flat() };
    settings.preshader = (with == "--preshader").then(PreshaderOptions::new);
    settings.expand_lerp = with == "--expand-lerp";
    settings.fast_math = fast_math;
    settings.verify_each = true;
    settings
}

/// Says whether the rule fires.
fn apply(rule: &Rule, sheet: &mut Sheet, settings: &Settings) -> Outcome<bool> {
    let summary = rule.pass().parse::<Pipeline>()?.run(&mut sheet.m, settings)?;
    Ok(summary.fired.iter().any(|(fired, _)| fired.name() == rule.name()))
}

fn require(holds: bool, complaint: &str) -> Outcome {
    if holds { Ok(()) } else { Err(complaint.into()) }
}

fn check(pass: &str, cells: &[String]) -> Outcome {
    let [name, math, before, after, untouched, with, ..] = cells else {
        return Err("the row is short".into());
    };
    let rule =
        Rule::all().iter().find(|rule| rule.name() == name).ok_or("there is no such rule")?;
    require(rule.pass() == pass, "the rule is another pass's")?;
    require(
        math == if rule.needs_fast_math() { "fast" } else { "exact" },
        "the row has the wrong kind of math",
    )?;
    require(
        !apply(rule, &mut Sheet::of(untouched)?, &settings(with, true))?,
        "it fires where it must not",
    )?;

    let original = Sheet::of(before)?;
    let without_fast_math = settings(with, false);
    let settings = settings(with, rule.needs_fast_math());
    let mut sheet = original.clone();
    require(apply(rule, &mut sheet, &settings)?, "it does not fire")?;
    require(
        apply(rule, &mut Sheet::of(before)?, &without_fast_math)? != rule.needs_fast_math(),
        "it does not heed --no-fast-math",
    )?;
    require(sheet.show() == *after, &format!("it gives {}", sheet.show()))?;
    let checker = Checker::new(Optimizer::new().fast_math(settings.fast_math));
    let verdict =
        checker.compare(&Shader::new(original.m.clone()), &Shader::new(sheet.m))?.remove(0).verdict;
    require(matches!(verdict, Verdict::Same { is_sensitive: false, .. }), &format!("{verdict:?}"))?;

    let mut flat = original.m;
    "flatten".parse::<Pipeline>()?.run(&mut flat, &settings)?;
    let left = residuals(&flat, &settings);
    require(left.is_empty(), &format!("flattening leaves {left:?}"))
}
