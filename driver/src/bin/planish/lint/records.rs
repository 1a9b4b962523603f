//! Findings for programs to read: JSON of our own, and SARIF 2.1.

use super::{Entry, Level};
use planish::passes::Lint;
use serde_json::{Value as Json, json};

/// The version of our own JSON.
const FORMAT: u32 = 1;

impl Entry {
    fn level_name(&self) -> &'static str {
        if self.level == Level::Error { "error" } else { "warning" }
    }

    fn file(&self) -> &str {
        self.finding.origin.as_ref().map_or(&self.input, |origin| &origin.file)
    }
}

pub fn json(entries: &[Entry], failed: &[String]) -> String {
    let finding = |entry: &Entry| {
        let (finding, origin) = (&entry.finding, entry.finding.origin.as_ref());
        json!({
            "rule": finding.lint.name(),
            "level": entry.level_name(),
            "message": finding.message,
            "help": finding.help,
            "input": entry.input,
            "file": entry.file(),
            "line": origin.map(|origin| origin.line),
            "column": origin.map(|origin| origin.column).filter(|&column| column > 0),
            "source": finding.excerpt.as_ref().map(|excerpt| &excerpt.text),
            "snippets": finding.snippets.iter().map(|snippet| json!({ "label": snippet.label, "code": snippet.code })).collect::<Json>(),
        })
    };
    format!(
        "{:#}\n",
        json!({ "format": FORMAT, "findings": entries.iter().map(finding).collect::<Json>(), "failed": failed })
    )
}

fn artifact(path: &str) -> Json {
    let escape = |byte: u8| match byte {
        b'\\' if cfg!(windows) => "/".into(),
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    let scheme = if path.starts_with('/') { "file://" } else { "" };
    json!({ "uri": format!("{scheme}{}", path.bytes().map(escape).collect::<String>()) })
}

pub fn sarif(entries: &[Entry], failed: &[String], lints: &[&Lint]) -> String {
    let rule = |lint: &&Lint| json!({ "id": lint.name(), "shortDescription": { "text": lint.summary() }, "fullDescription": { "text": lint.explanation() } });
    let result = |entry: &Entry| {
        let (finding, mut place) =
            (&entry.finding, json!({ "artifactLocation": artifact(entry.file()) }));
        if let Some(origin) = finding.origin.as_ref().filter(|origin| origin.line > 0) {
            place["region"] =
                json!({ "startLine": origin.line, "startColumn": origin.column.max(1) });
        }
        let snippets =
            finding.snippets.iter().map(|snippet| format!("{}: {}", snippet.label, snippet.code));
        let lines: Vec<String> = [finding.message.clone()]
            .into_iter()
            .chain(snippets)
            .chain(finding.help.clone())
            .collect();
        json!({
            "ruleId": finding.lint.name(),
            "level": entry.level_name(),
            "message": { "text": lines.join("\n") },
            "locations": [{ "physicalLocation": place }],
        })
    };
    let failure = |path: &String| {
        let place = json!({ "physicalLocation": { "artifactLocation": artifact(path) } });
        json!({ "level": "error", "message": { "text": "The shader could not be linted." }, "locations": [place] })
    };
    let run = json!({
        "tool": { "driver": { "name": "planish", "version": env!("CARGO_PKG_VERSION"), "rules": lints.iter().map(rule).collect::<Json>() } },
        "invocations": [{ "executionSuccessful": failed.is_empty(), "toolExecutionNotifications": failed.iter().map(failure).collect::<Json>() }],
        "columnKind": "unicodeCodePoints",
        "results": entries.iter().map(result).collect::<Json>(),
    });
    format!(
        "{:#}\n",
        json!({ "$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run] })
    )
}
