//! Runs a file test. `docs/testing.md` lists the directives.

mod notation;

use crate::promises::{Behaviour, Form};
use crate::{Expectation, Outcome, directives, pattern};
use notation::Notation;
use planish::ir::spirv::Capability;
use planish::ir::{Module, text};
use planish::runtime::SpecId;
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
        if let Some(pattern) = first("check-not:").or(first("spirv-not:")) {
            return Err(format!("`{pattern}` can never match: an error leaves no output").into());
        }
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
    if first("promises").is_some() {
        check_promises(source, path, &optimizer, &output.read_back()?.module)
            .map_err(|error| format!("{error}\n{after}"))?;
    }
    let names = [before.as_str(), &after].concat();
    let checks = [
        expectations.len() + reports.len() + usize::from(is_finished.is_some()),
        in_order(source, "check:", &after)?,
        absent(source, Notation::Ir, &after, &names)?,
        in_order(source, "spirv:", &assembly)?,
        absent(source, Notation::Assembly, &assembly, &(names + &assembly))?,
        in_order(source, "warning:", &shader.warnings.join("\n"))?,
        first("unchanged").map_or(Ok(0), |_| {
            if before == after { Ok(1) } else { Err(format!("it changed:\n{after}")) }
        })?,
    ];
    if checks == [0; 7] { Err("the test checks nothing".into()) } else { Ok(()) }
}

/// Makes the checks of the property tests that look at more than the words of the buffer.
fn check_promises(source: &str, path: &Path, optimizer: &Optimizer, output: &Module) -> Outcome {
    let first = |key| directives(source, key).next().unwrap_or_default();
    let original = Optimizer::new().read(source.as_bytes(), Some(path))?.module;
    let ids = first("spec:").split_whitespace().filter_map(|it| it.split('=').next()?.parse().ok());
    let fixed: Vec<SpecId> = ids.map(SpecId).collect();
    Form { passes: first("passes:"), optimizer, fixed: &fixed }.check(&original, output)?;
    let expectations = Expectation::all(source)?;
    if expectations.is_empty() {
        return Err("`promises` needs a run: `input:` and `expect:`".into());
    }
    for Expectation { input, constants, .. } in expectations {
        Behaviour::expected(&original, &input, &constants)?.check(output, &input, &constants)?;
    }
    Ok(())
}

/// Finds each pattern on a later line than the last. `%_` stands for any value.
fn in_order(source: &str, key: &str, output: &str) -> Result<usize, String> {
    let mut lines = output.lines();
    directives(source, key).try_fold(0, |count, pattern| {
        match lines.any(|line| pattern::matches(line, pattern)) {
            true => Ok(count + 1),
            false => Err(format!("`{pattern}` is not in its place in:\n{output}")),
        }
    })
}

/// Finds none of the patterns, though each could be there. `names` is text that has the module's names.
fn absent(source: &str, notation: Notation, output: &str, names: &str) -> Result<usize, String> {
    let key = match notation {
        Notation::Ir => "check-not:",
        Notation::Assembly => "spirv-not:",
    };
    let mut count = 0;
    for pattern in directives(source, key) {
        if pattern::is_in(output, pattern) {
            return Err(format!("`{pattern}` is in:\n{output}"));
        }
        notation
            .check_pattern(pattern, names)
            .map_err(|reason| format!("`{key} {pattern}` can never match: {reason}"))?;
        count += 1;
    }
    Ok(count)
}

#[cfg(test)]
mod tests {
    use super::run_file_test;

    fn run(directives: &str) -> Result<(), String> {
        let function = "fn %f(%x: f32) -> f32 {\n%half = fdiv %x, 2.0\nreturn %half\n}";
        let source = format!("; passes: fold\n{directives}\n{function}");
        run_file_test(&source, "test.pir".as_ref()).map_err(|error| error.to_string())
    }

    #[test]
    fn a_line_for_text_that_is_gone_passes() {
        assert_eq!(run("; check-not: fdiv %x, 2.0\n; spirv-not: OpFDiv %float"), Ok(()));
    }

    #[test]
    fn a_line_for_text_that_is_there_fails() {
        for line in ["; check-not: fmul %x", "; spirv-not: OpFMul"] {
            assert!(run(line).unwrap_err().contains("` is in:"), "{line}");
        }
    }

    #[test]
    fn a_line_that_can_never_match_fails() {
        let lines = [
            "; check-not: div",
            "; check-not: fdiv %y",
            "; spirv-not: FDiv",
            "; error: anything\n; check-not: fdiv",
        ];
        for line in lines {
            assert!(run(line).unwrap_err().contains("can never match"), "{line}");
        }
    }
}
