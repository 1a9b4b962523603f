//! The text of a config file, and errors that point into it.

use planish_ir::{Error, ErrorKind, Result};
use serde::de::DeserializeOwned;
use std::ops::Range;
use toml::Spanned;

pub fn config_error(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Config, message)
}

pub struct Source<'s> {
    pub text: &'s str,
}

impl Source<'_> {
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(self.text).map_err(|cause| {
            let error = reworded(cause.message());
            match cause.span() {
                Some(span) => error.at(self.text, span),
                None => error,
            }
        })
    }

    /// What `read` makes of an item. Its error points at the item, or at the part that it is about.
    pub fn read<T, U>(&self, item: &Spanned<T>, read: impl FnOnce(&T) -> Result<U>) -> Result<U> {
        read(item.get_ref()).map_err(|error| {
            let span = self.span_of_excerpt(item.span(), &error).unwrap_or(item.span());
            error.at(self.text, span)
        })
    }

    /// An error in pipeline text has the line of that text, which may be in another item.
    fn span_of_excerpt(&self, item: Range<usize>, error: &Error) -> Option<Range<usize>> {
        let excerpt = error.excerpt().filter(|excerpt| !excerpt.text.is_empty())?;
        let line = match self.text.get(item.clone())?.find(&excerpt.text) {
            Some(offset) => item.start + offset,
            None => self.text.find(&excerpt.text)?,
        };
        Some(line + excerpt.span.start..line + excerpt.span.end)
    }
}

/// Serde's message, with a suggestion if it is about an unknown key.
fn reworded(message: &str) -> Error {
    let Some(rest) = message.strip_prefix("unknown field ") else { return config_error(message) };
    // The key comes first and the known ones follow, each between backticks.
    let mut quoted = rest.split('`').skip(1).step_by(2);
    let key = quoted.next().unwrap_or_default();
    let known: Vec<&str> = quoted.collect();
    config_error(format!("there is no key `{key}`"))
        .with_help(format!("the keys here are {}", known.join(", ")))
        .suggesting(key, known)
}
