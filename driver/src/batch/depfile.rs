//! Tells Make, Ninja and Bazel what each output was made from.
//!
//! The syntax is GNU Make's, of which Ninja reads a part. Where Make has several ways to spell a name,
//! this takes one that Ninja reads too.

use planish_ir::{Error, ErrorKind, Result};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Make takes these for directives at the start of a line or of a list.
const KEYWORDS: &str = "define else endef endif export ifdef ifeq ifndef ifneq include -include load \
                        -load override private sinclude undefine unexport vpath";

const WILDCARDS: [char; 3] = ['*', '?', '['];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Target,
    Prerequisite,
}

/// What one output was made from.
#[derive(Clone, Debug)]
pub struct Rule {
    line: String,
    /// The headers, escaped as targets.
    headers: Vec<String>,
}

impl Rule {
    /// Fails on a name that Make cannot be told. `setup` is the config, the plugins and so on.
    pub fn new(
        output: &Path,
        source: Option<&Path>,
        headers: &[PathBuf],
        setup: &[&Path],
    ) -> Result<Rule> {
        // A file that is optimized in place would be a cycle.
        let source = source.filter(|source| *source != output);
        let headers = headers.iter().map(PathBuf::as_path);
        let inputs = source.into_iter().chain(headers.clone()).chain(setup.iter().copied());
        let mut line = escape(output, Side::Target)? + ":";
        for (index, input) in inputs.enumerate() {
            let name = escape(input, Side::Prerequisite)?;
            // `out: taps=4.frag` sets a variable, but not with a word before it. `$|` is a word that
            // Make expands to nothing, and that Ninja skips.
            line += if index == 0 && name.contains('=') { " $| " } else { " " };
            line += &name;
        }
        let headers = headers.map(|header| escape(header, Side::Target)).collect::<Result<_>>()?;
        Ok(Rule { line, headers })
    }
}

/// The rules, and a phony target for each header, so that Make goes on when one has been deleted.
pub fn text<'r>(rules: impl Iterator<Item = &'r Rule>) -> String {
    let mut text = String::new();
    let mut headers = BTreeSet::new();
    for rule in rules {
        text += &format!("{}\n", rule.line);
        headers.extend(&rule.headers);
    }
    for header in headers {
        text += &format!("{header}:\n");
    }
    text
}

/// The name of a file, escaped for one side of a rule.
fn escape(path: &Path, side: Side) -> Result<String> {
    let refusal = |why: &str| {
        Error::new(ErrorKind::Io, format!("a depfile cannot state the name {path:?}: {why}"))
            .with_help("rename the file, or leave --depfile out")
    };
    let name = path.to_str().ok_or_else(|| refusal("it is not UTF-8"))?;
    let name = name.replace(std::path::MAIN_SEPARATOR, "/");
    if let Some(why) = why_unescapable(&name) {
        return Err(refusal(why));
    }
    let is_keyword = KEYWORDS.split(' ').any(|word| name.split(' ').next() == Some(word));
    let is_operator = ["=", "+=", "!="].iter().any(|operator| name.starts_with(operator));
    let mut word = String::from(if is_keyword || is_operator { "./" } else { "" });
    for character in name.chars() {
        match (character, side) {
            ('$', _) => word += "$$",
            // A backslash does not hide this one.
            ('=', Side::Target) => word += "$(strip =)",
            (' ' | '#' | ':' | '*' | '?' | '[', _) | ('%', Side::Target) => {
                // Backslashes stand for themselves, except before an escape.
                let before = word.len() - word.trim_end_matches('\\').len();
                word += &"\\".repeat(before + 1);
                word.push(character);
            }
            _ => word.push(character),
        }
    }
    // `&:` would group the targets.
    if side == Side::Target && word.ends_with('&') {
        word.push(' ');
    }
    Ok(word)
}

/// Why Make would misread a name, however it is escaped.
fn why_unescapable(name: &str) -> Option<&'static str> {
    // Make drops this start before it looks at a name.
    let name = name.trim_start_matches("./");
    let is_special = |rest: &str| rest.chars().all(|c| c.is_ascii_uppercase() || c == '_');
    if name.contains(char::is_control) {
        Some("it has a control character")
    } else if name.contains([';', '|']) {
        Some("`;` and `|` end a list of files")
    } else if name.ends_with(['\\', ' ']) {
        Some("it ends in a backslash or a space")
    } else if name.contains("\\=") {
        Some("it has a backslash before `=`")
    } else if name.ends_with(')') {
        Some("a name that ends in `)` is a member of an archive")
    } else if name.starts_with('~') {
        Some("a name that starts with `~` is in a home folder")
    } else if name.strip_prefix('.').is_some_and(is_special) {
        Some("it has the form of a special target")
    } else if name.contains(WILDCARDS) && name.contains(['\\', '%']) {
        Some("it has both a wildcard and a backslash or `%`")
    } else {
        None
    }
}
