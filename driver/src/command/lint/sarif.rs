//! Findings as SARIF 2.1, which code hosts and editors read.

use super::report::{Diagnostic, Report};
use planish_passes::Lint;
use serde_json::{Value as Json, json};

/// The text of `--format sarif`.
pub fn sarif(report: &Report) -> String {
    let driver = json!({
        "name": "planish",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": Json::from_iter(report.lints.iter().map(|lint| rule(lint))),
    });
    let invocation = json!({
        "executionSuccessful": report.failed.is_empty(),
        "toolExecutionNotifications": Json::from_iter(report.failed.iter().map(|path| failure(path))),
    });
    let run = json!({
        "tool": { "driver": driver },
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "results": Json::from_iter(report.diagnostics.iter().map(result)),
    });
    let document = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [run],
    });
    format!("{document:#}\n")
}

fn rule(lint: &Lint) -> Json {
    json!({
        "id": lint.name(),
        "shortDescription": { "text": lint.summary() },
        "fullDescription": { "text": lint.explanation() },
    })
}

fn result(diagnostic: &Diagnostic) -> Json {
    let finding = &diagnostic.finding;
    let mut location = json!({ "artifactLocation": artifact(diagnostic.file()) });
    if let Some(origin) = &finding.origin
        && origin.line > 0
    {
        location["region"] =
            json!({ "startLine": origin.line, "startColumn": origin.column.max(1) });
    }
    let mut text = finding.message.clone();
    for snippet in &finding.snippets {
        text += &format!("\n{}: {}", snippet.label, snippet.code);
    }
    if let Some(help) = &finding.help {
        text += &format!("\n{help}");
    }
    json!({
        "ruleId": finding.lint.name(),
        "level": diagnostic.level_name(),
        "message": { "text": text },
        "locations": [{ "physicalLocation": location }],
    })
}

fn failure(path: &str) -> Json {
    json!({
        "level": "error",
        "message": { "text": "The shader could not be linted." },
        "locations": [{ "physicalLocation": { "artifactLocation": artifact(path) } }],
    })
}

/// The location of a file, as a percent-encoded URI.
fn artifact(path: &str) -> Json {
    let mut uri = String::from(if path.starts_with('/') { "file://" } else { "" });
    for byte in path.bytes() {
        if byte == b'\\' && cfg!(windows) {
            uri.push('/');
        } else if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(byte.into());
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    json!({ "uri": uri })
}
