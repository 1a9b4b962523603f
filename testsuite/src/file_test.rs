//! Runs a file test. `docs/testing.md` lists the directives.

use crate::{Expectation, Outcome, directives};
use planish::ir::spirv::Capability;
use planish::ir::text;
use planish::{Checker, Device, Optimizer, PreshaderOptions, Verdict};
use std::path::Path;

/// Runs the test in `source`. `path` tells its language.
pub fn run_file_test(source: &str, path: &Path) -> Outcome {
    let first = |key| directives(source, key).next();
    let mut optimizer = Optimizer::new()
        .passes(first("passes:").unwrap_or(""))?
        .fast_math(first("no-fast-math").is_none())
        .preserve_bindings(first("preserve-bindings").is_some())
        .verify_each(true)
        .validate(true);
    let mut target = planish::passes::find_target(first("target:").unwrap_or("vulkan"))?;
    first("leaves:").map_or(Ok(()), |list| target.leaves.edit(list))?;
    first("barriers:").map_or(Ok(()), |list| target.edit_barriers(list))?;
    optimizer = optimizer.target(target)?;
    if first("preshader").is_some() {
        optimizer = optimizer.preshader(PreshaderOptions::new());
    }
    if let Some(environment) = first("target-env:") {
        optimizer = optimizer.environment(environment.parse()?);
    }
    for setting in first("spec:").unwrap_or_default().split_whitespace() {
        let (constant, value) = setting.split_once('=').ok_or("`spec:` takes ID=VALUE")?;
        optimizer = optimizer.specialize(constant, value);
    }
    if let Some(wanted) = first("error:") {
        return match optimizer.compile(source.as_bytes(), Some(path)) {
            Err(error) if format!("{}: {error}", error.kind().code()).contains(wanted) => Ok(()),
            other => Err(format!("expected the error `{wanted}`, got {:?}", other.err()).into()),
        };
    }
    let mut shader = optimizer.read(source.as_bytes(), Some(path))?;
    let original = shader.clone();
    let before = text::print(&shader.module);
    optimizer.run(&mut shader, &mut |_| {})?;
    let after = [Some(&shader.module), shader.module.preshader.as_deref()]
        .into_iter()
        .flatten()
        .map(text::print)
        .collect::<String>();
    let is_finished =
        first("finished").map(|_| crate::require_finished(&shader.module, optimizer.settings()));
    let is_finished = is_finished.transpose().map_err(|error| format!("{error}\n{after}"))?;
    let reports = first("same")
        .map(|_| Checker::new(optimizer.clone()).check(&original))
        .transpose()?
        .unwrap_or_default();
    if let Some(report) =
        reports.iter().find(|report| !matches!(report.verdict, Verdict::Same { .. }))
    {
        return Err(format!("{report:?}\n{after}").into());
    }
    if shader.module.entry_points.is_empty() {
        shader.module.header.capabilities.push(Capability::Linkage.into());
    }
    let output = optimizer.output(shader.clone()).map_err(|error| format!("{error}\n{after}"))?;
    let assembly = planish::disassemble(&output.words)?;
    let expectations = Expectation::all(source)?;
    for expectation in &expectations {
        let outcome = expectation.check(&Device::interpreter(), &output.read_back()?);
        outcome.map_err(|error| format!("{error}\n{after}"))?;
    }
    let checks = [
        expectations.len() + reports.len() + usize::from(is_finished.is_some()),
        in_order(source, "check:", &after)?,
        absent(source, "check-not:", &after)?,
        in_order(source, "spirv:", &assembly)?,
        absent(source, "spirv-not:", &assembly)?,
        in_order(source, "warning:", &shader.warnings.join("\n"))?,
        first("unchanged").map_or(Ok(0), |_| {
            if before == after { Ok(1) } else { Err(format!("it changed:\n{after}")) }
        })?,
    ];
    if checks == [0; 7] { Err("the test checks nothing".into()) } else { Ok(()) }
}

/// Finds each pattern on a later line than the last. `%_` stands for any value.
fn in_order(source: &str, key: &str, output: &str) -> Result<usize, String> {
    let mut lines = output.lines();
    directives(source, key).try_fold(0, |count, pattern| {
        match lines.any(|line| matches(line, pattern)) {
            true => Ok(count + 1),
            false => Err(format!("`{pattern}` is not in its place in:\n{output}")),
        }
    })
}

fn absent(source: &str, key: &str, output: &str) -> Result<usize, String> {
    directives(source, key).try_fold(0, |count, pattern| {
        match output.lines().any(|line| matches(line, pattern)) {
            true => Err(format!("`{pattern}` is in:\n{output}")),
            false => Ok(count + 1),
        }
    })
}

fn matches(line: &str, pattern: &str) -> bool {
    let is_name = |c: char| c.is_alphanumeric() || "_.".contains(c);
    line.char_indices().any(|(start, _)| {
        let mut pieces = pattern.split("%_");
        let rest = line[start..].strip_prefix(pieces.next().unwrap_or_default());
        let rest = pieces.fold(rest, |rest, piece| {
            rest?.strip_prefix('%')?.trim_start_matches(is_name).strip_prefix(piece)
        });
        // A pattern matches whole words, so that `0.5` is not found in `0.55`.
        let joins =
            |a: Option<char>, b: Option<char>| a.is_some_and(is_name) && b.is_some_and(is_name);
        rest.is_some_and(|rest| !joins(pattern.chars().last(), rest.chars().next()))
            && !joins(line[..start].chars().last(), pattern.chars().next())
    })
}
