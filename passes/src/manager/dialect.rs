//! The pipelines and the options that a user has defined, for reading pipeline text with.

use super::{Pass, Pipeline, parse};
use planish_ir::{Error, ErrorKind, Result};

/// Reads pipeline text that has names and defaults of its own.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    /// Each is a name and its text.
    pub(super) pipelines: Vec<(String, String)>,
    /// Each is a pass's name, the index of an option, and its value.
    pub(super) options: Vec<(&'static str, usize, u32)>,
}

impl Dialect {
    pub fn new() -> Self {
        Self::default()
    }

    /// Names a pipeline. Its text is read where it is used, so it may use names that come later.
    pub fn define(&mut self, name: &str, text: &str) -> Result<()> {
        parse::require_name(name)?;
        if parse::known_names().contains(&name) || self.names().any(|known| known == name) {
            let message = format!("there already is a pass or pipeline `{name}`");
            return Err(Error::new(ErrorKind::Pipeline, message).with_help("give it another name"));
        }
        self.pipelines.push((name.into(), text.into()));
        Ok(())
    }

    /// Sets an option wherever the pass runs, in the built-in pipelines too. Only the user's own text
    /// overrides it.
    pub fn set_option(&mut self, pass: &'static Pass, option: &str, value: &str) -> Result<()> {
        let index = parse::option_index(pass.name(), pass.options(), option)?;
        self.options.push((pass.name(), index, pass.options()[index].parse(value)?));
        Ok(())
    }

    /// The pipelines that have been defined.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.pipelines.iter().map(|(name, _)| name.as_str())
    }

    pub fn parse(&self, text: &str) -> Result<Pipeline> {
        parse::parse(text, self).map(|stages| Pipeline { stages })
    }
}
