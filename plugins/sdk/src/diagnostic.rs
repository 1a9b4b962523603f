//! What a plugin has to say about a shader.

use crate::boundary::{c_string, call};
use crate::{Module, Value};
use planish_abi as abi;

/// How a pass, a writer or a rule ends. An error fails the shader, and nothing is written for it.
pub type Result<T = ()> = std::result::Result<T, Error>;

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) message: String,
    help: Option<String>,
    at: Option<Value>,
}

impl Error {
    /// An error with this message, and no place or help yet.
    pub fn new(message: impl Into<String>) -> Self {
        Error { message: message.into(), help: None, at: None }
    }

    /// Points it at the source line of a value, unless it has a place.
    pub fn at(self, value: Value) -> Self {
        Error { at: self.at.or(Some(value)), ..self }
    }

    /// Adds a line that tells the user what to do about it.
    pub fn help(self, help: impl Into<String>) -> Self {
        Error { help: Some(help.into()), ..self }
    }
}

impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Self {
        Error::new(error.to_string())
    }
}

impl Module {
    /// Reports a warning, and lets the run go on. In a lint rule, this is a finding.
    pub fn warn(&self, warning: Error) {
        self.report(abi::WARNING, &warning);
    }

    pub(crate) fn report(&self, level: u32, error: &Error) {
        let message = c_string(&error.message);
        let help = error.help.as_deref().map(c_string);
        let help = help.as_ref().map_or(std::ptr::null(), |help| help.as_ptr());
        call!(self, report(level, error.at.map_or(0, |at| at.0), message.as_ptr(), help));
    }
}
