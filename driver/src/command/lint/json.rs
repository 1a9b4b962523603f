//! Findings as Planish's own JSON.

use super::report::{Diagnostic, Report};
use planish_passes::Snippet;
use serde_json::{Value as Json, json};

/// The version of the format.
const FORMAT: u32 = 1;

/// The text of `--format json`.
pub fn json(report: &Report) -> String {
    let document = json!({
        "format": FORMAT,
        "findings": Json::from_iter(report.diagnostics.iter().map(finding)),
        "failed": report.failed,
    });
    format!("{document:#}\n")
}

fn finding(diagnostic: &Diagnostic) -> Json {
    let finding = &diagnostic.finding;
    let origin = finding.origin.as_ref();
    let snippet = |snippet: &Snippet| json!({ "label": snippet.label, "code": snippet.code });
    json!({
        "rule": finding.lint.name(),
        "level": diagnostic.level_name(),
        "message": finding.message,
        "help": finding.help,
        "input": diagnostic.input,
        "file": diagnostic.file(),
        "line": origin.map(|origin| origin.line),
        "column": origin.map(|origin| origin.column).filter(|&column| column > 0),
        "source": finding.excerpt.as_ref().map(|excerpt| &excerpt.text),
        "snippets": Json::from_iter(finding.snippets.iter().map(snippet)),
    })
}
