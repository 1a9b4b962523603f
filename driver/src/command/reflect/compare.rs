//! Finds what differs between two reports of `planish reflect`.

use super::FORMAT;
use planish_frontends::text::decode;
use planish_ir::{Error, Result};
use serde::Deserialize;
use serde_json::Value as Json;
use std::collections::{BTreeMap, BTreeSet};

/// The keys that `--strip-debug` takes away. They are compared only where both sides have them.
const NAMES: [&str; 2] = ["name", "type_name"];

/// What tells the items of a list apart, in the order that it is said.
const IDENTITY: [&str; 9] =
    ["stage", "entry", "set", "binding", "id", "location", "component", "index", "offset"];

/// One thing that differs, in words.
pub struct Change {
    /// The shader.
    pub file: String,
    /// Where in its interface, and how.
    pub text: String,
}

#[derive(Deserialize)]
struct Report {
    format: u32,
    #[serde(default)]
    shaders: Option<Vec<Json>>,
}

/// The shaders of a saved report. There are none if the bytes are not JSON at all.
pub fn parse(bytes: &[u8]) -> Result<Option<Vec<Json>>> {
    let text = decode(bytes);
    if !text
        .trim_start()
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
    {
        return Ok(None);
    }
    let malformed = |why: &dyn std::fmt::Display| {
        Error::input(format!("this is no JSON of `planish reflect`: {why}"))
    };
    let report: Report = serde_json::from_str(&text).map_err(|cause| malformed(&cause))?;
    if report.format != FORMAT {
        let format = report.format;
        return Err(Error::input(format!(
            "the report is of format {format}, and this Planish reads {FORMAT}"
        )));
    }
    let is_whole = |shaders: &Vec<Json>| {
        shaders.iter().all(|it| it["file"].is_string() && it["resources"].is_array())
    };
    report.shaders.filter(is_whole).map(Some).ok_or_else(|| malformed(&"it lists no interfaces"))
}

/// Shaders are matched by their names, with or without `.spv`. If each side has one, those two are compared.
pub fn changes(before: &[Json], after: &[Json]) -> Vec<Change> {
    let file = |shader: &Json| shader["file"].as_str().unwrap_or_default().to_owned();
    let is_lone = before.len() == 1 && after.len() == 1;
    let key = |shader: &Json| {
        if is_lone { String::new() } else { file(shader).trim_end_matches(".spv").into() }
    };
    let mut changes = Vec::new();
    for (_, [old, new]) in paired(before, after, key) {
        let mut texts = Vec::new();
        compare("", old, new, &mut texts);
        let name = new.or(old).map(file).unwrap_or_default();
        changes.extend(texts.into_iter().map(|text| Change { file: name.clone(), text }));
    }
    changes
}

type Sides<'j> = [Option<&'j Json>; 2];

/// The items of two lists side by side, by their keys. Those that share a key are paired in order.
fn paired<'j>(
    before: &'j [Json],
    after: &'j [Json],
    key: impl Fn(&Json) -> String,
) -> BTreeMap<(String, usize), Sides<'j>> {
    let mut pairs = BTreeMap::<_, Sides>::new();
    for (side, items) in [before, after].into_iter().enumerate() {
        let mut seen = BTreeMap::<String, usize>::new();
        for item in items {
            let repeats = seen.entry(key(item)).or_default();
            pairs.entry((key(item), *repeats)).or_default()[side] = Some(item);
            *repeats += 1;
        }
    }
    pairs
}

fn identity(item: &Json) -> String {
    let part = |key: &&str| Some(format!("{key} {}", item.get(key)?));
    IDENTITY.iter().filter_map(part).collect::<Vec<_>>().join(", ")
}

fn compare(place: &str, before: Option<&Json>, after: Option<&Json>, found: &mut Vec<String>) {
    let subject = if place.is_empty() { "the shader" } else { place };
    match (before, after) {
        (Some(Json::Object(old)), Some(Json::Object(new))) => {
            for key in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
                let is_stripped =
                    NAMES.contains(&&**key) && !(old.contains_key(key) && new.contains_key(key));
                if key != "file" && !is_stripped {
                    let dot = if place.is_empty() { "" } else { "." };
                    compare(&format!("{place}{dot}{key}"), old.get(key), new.get(key), found);
                }
            }
        }
        (Some(Json::Array(old)), Some(Json::Array(new)))
            if old.iter().chain(new).any(Json::is_object) =>
        {
            for ((key, position), [old, new]) in paired(old, new, identity) {
                let key = if key.is_empty() { position.to_string() } else { key };
                let name = new.or(old).and_then(|item| item["name"].as_str());
                let name = name.map_or(String::new(), |name| format!(" `{name}`"));
                compare(&format!("{place}[{key}{name}]"), old, new, found);
            }
        }
        (Some(old), Some(new)) if old != new => {
            found.push(format!("{subject} was {old}, and is {new}"))
        }
        (Some(_), None) => found.push(format!("{subject} is gone")),
        (None, Some(_)) => found.push(format!("{subject} is new")),
        _ => {}
    }
}
