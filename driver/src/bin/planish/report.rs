//! Messages on standard error, and the exit code.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use planish::Error;
use std::io::Write;
use std::process::ExitCode;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Done = 0,
    /// An input failed, or a check found a difference.
    Failed = 1,
    BadUsage = 2,
}

impl From<Outcome> for ExitCode {
    fn from(outcome: Outcome) -> Self {
        ExitCode::from(outcome as u8)
    }
}

/// An error that ends the whole command.
pub struct Stop {
    message: String,
    outcome: Outcome,
}

impl Stop {
    pub fn usage(message: &str, help: &str) -> Self {
        let group = Level::ERROR.primary_title(message).element(Level::HELP.message(help));
        Stop { message: render(group), outcome: Outcome::BadUsage }
    }

    /// An error in what was given to `flag`.
    pub fn in_flag(flag: &str, cause: &Error) -> Self {
        Stop { message: error(Some(flag), cause), outcome: Outcome::BadUsage }
    }

    /// An error that is about a file.
    pub fn in_file(file: &str, cause: &Error) -> Self {
        Stop { message: error(Some(file), cause), outcome: Outcome::Failed }
    }

    pub fn failed(cause: Error) -> Self {
        Stop { message: error(None, &cause), outcome: Outcome::Failed }
    }

    pub fn print(self) -> Outcome {
        print(&self.message);
        self.outcome
    }
}

/// Writes to standard error, in colour only where that is a terminal. There is nowhere to report
/// a failure to.
pub fn print(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

fn render(group: Group) -> String {
    Renderer::styled().render(&[group]) + "\n"
}

/// An error in the manner of rustc. `place` is the file or the flag that it is about.
pub fn error(place: Option<&str>, error: &Error) -> String {
    let title = Level::ERROR.primary_title(error.message()).id(error.kind().code());
    let (mut group, origin) = (Group::with_title(title), error.origin());
    if let Some(excerpt) = error.excerpt() {
        let mark = AnnotationKind::Primary.span(excerpt.span.clone());
        group = group.element(
            Snippet::source(&excerpt.text).line_start(excerpt.line).path(place).annotation(mark),
        );
    } else if let Some(origin) = origin {
        let line = Origin::path(&origin.file)
            .line(origin.line as usize)
            .char_column(origin.column.max(1) as usize);
        group = group
            .element(line)
            .elements(place.filter(|&place| place != origin.file).map(Origin::path));
    } else if let Some(place) = place {
        group = group.element(Origin::path(place));
    }
    render(group.elements(error.help().map(|help| Level::HELP.message(help))))
}

pub fn warning(place: &str, message: &str) -> String {
    render(Level::WARNING.primary_title(message).element(Origin::path(place)))
}

/// `1 shader`, `2 shaders`
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
