//! Reads the values of uniforms from TOML or JSON.

use crate::batch::Input;
use planish_frontends::text::decode;
use planish_ir::{Error, ErrorKind, Result};
use serde_json::{Map, Value};

/// The most bytes of a file of values, or of a manifest.
const FILE_BYTES: usize = 4 << 20;

/// The key that states the version of a file of values. No uniform can have this name.
const VERSION_KEY: &str = "format-version";
const VERSION: u64 = 1;

/// A name, and its numbers with commas between them.
pub type NamedNumbers = (String, String);

/// The text of a small file, however it was saved.
pub(super) fn read_text(file: &Input) -> Result<String> {
    let bytes = file.read()?;
    if bytes.len() > FILE_BYTES {
        let message = format!("the file is larger than {} MiB", FILE_BYTES >> 20);
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(decode(&bytes).into())
}

pub(super) fn parse_toml<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|cause| {
        let error = Error::new(ErrorKind::Config, cause.message().trim());
        match cause.span() {
            Some(span) => error.at(text, span),
            None => error,
        }
    })
}

/// The values in the file of `--uniforms`. A whole comes before its parts, so the parts hold.
pub fn read_uniforms(file: &Input) -> Result<Vec<NamedNumbers>> {
    let text = read_text(file)?;
    let mut table: Map<String, Value> = if text.trim_start().starts_with('{') {
        serde_json::from_str(&text).map_err(|cause| Error::input(format!("bad JSON: {cause}")))?
    } else {
        parse_toml(&text)?
    };
    if let Some(version) = table.remove(VERSION_KEY).filter(|version| *version != VERSION) {
        let message = format!("the file is of format {version}, and this Planish reads {VERSION}");
        return Err(Error::input(message));
    }
    let mut all = Vec::new();
    for (name, value) in &table {
        flatten(name, value, &mut all)?;
    }
    all.sort_by_key(|(name, _)| name.len());
    Ok(all)
}

/// A table gives the members of a struct, and a list of tables the elements of an array.
pub(super) fn flatten(name: &str, value: &Value, all: &mut Vec<NamedNumbers>) -> Result<()> {
    match value {
        Value::Object(members) => {
            for (member, value) in members {
                flatten(&format!("{name}.{member}"), value, all)?;
            }
        }
        Value::Array(elements) if elements.iter().any(Value::is_object) => {
            for (index, value) in elements.iter().enumerate() {
                flatten(&format!("{name}[{index}]"), value, all)?;
            }
        }
        _ => all.push((name.into(), numbers(name, value)?)),
    }
    Ok(())
}

/// A number, a boolean, a string, or lists of those to any depth.
pub(super) fn numbers(name: &str, value: &Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Bool(_) | Value::Number(_) => Ok(value.to_string()),
        Value::Array(items) if !items.is_empty() => {
            let items: Result<Vec<String>> = items.iter().map(|item| numbers(name, item)).collect();
            Ok(items?.join(","))
        }
        _ => Err(Error::input(format!("`{name}` is given something that is no finite number"))
            .with_help("give a number, a list of numbers, or a string such as \"inf\"")),
    }
}
