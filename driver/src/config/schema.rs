//! The keys of a config file. `docs/config.md` describes them.

use serde::Deserialize;
use std::collections::BTreeMap;
use toml::Spanned;

/// The version of the format.
pub const FORMAT: i64 = 1;

pub type Text = Spanned<String>;
pub type Named<T> = BTreeMap<Text, T>;

/// The entries of a table, in the order that they were written.
pub fn in_file_order<T>(table: &Named<T>) -> Vec<(&Text, &T)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(name, _)| name.span().start);
    entries
}

/// The key that every version of the format has.
#[derive(Deserialize)]
pub struct Header {
    pub format: Option<Spanned<i64>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct File {
    /// It has been checked before the rest is read.
    #[serde(rename = "format")]
    _format: Option<u32>,
    pub passes: Option<Text>,
    pub pipeline: Option<Text>,
    pub pipelines: Named<Text>,
    pub options: Named<Named<Spanned<toml::Value>>>,
    pub disable_rules: Vec<Text>,
    pub fast_math: Option<bool>,
    pub unroll_cap: Option<u32>,
    pub target: Option<Text>,
    pub target_env: Option<Text>,
    pub leaves: Option<Spanned<List>>,
    pub barriers: Option<Spanned<List>>,
    pub targets: Named<TargetTable>,
    pub plugins: Vec<Text>,
    pub grammar: Option<Text>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct TargetTable {
    pub base: Option<Text>,
    pub summary: Option<String>,
    pub passes: Option<Text>,
    pub leaves: Option<Spanned<List>>,
    pub barriers: Option<Spanned<List>>,
    pub branches: Option<bool>,
    pub loops: Option<bool>,
    pub calls: Option<bool>,
    pub vectors: Option<bool>,
    pub costs: Named<u32>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a list of names, or one string with commas")]
pub enum List {
    Joined(String),
    Items(Vec<String>),
}

impl List {
    /// As `--leaves` takes it.
    pub fn text(&self) -> String {
        match self {
            List::Joined(text) => text.clone(),
            List::Items(items) => items.join(","),
        }
    }
}
