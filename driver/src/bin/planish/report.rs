//! Messages on standard error, and the exit code.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use planish::batch::Warnings;
use planish::ir::printable;
use planish::{Error, effects, ir};
use std::io::Write;

/// The exit code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    /// An input failed, or a check found a difference.
    Failure = 1,
    BadUsage = 2,
}

impl Status {
    pub fn failure_if(has_failed: bool) -> Status {
        if has_failed { Status::Failure } else { Status::Success }
    }
}

/// An error that ends the whole command.
pub struct Fatal {
    message: String,
    status: Status,
    /// The same as an error of the library, where it came from one.
    cause: Option<Error>,
}

pub type Result<T, E = Fatal> = std::result::Result<T, E>;

impl Fatal {
    pub fn usage(message: &str, help: &str) -> Self {
        let group = Level::ERROR.primary_title(message).element(Level::HELP.message(help));
        Fatal { message: render(group), status: Status::BadUsage, cause: None }
    }

    /// An error of the effect compiler. `program` is what to call the program.
    pub fn in_effects(program: &str, cause: &effects::Error) -> Self {
        let code = cause.code().map_or(cause.details().kind().code(), effects::Code::name);
        let message = error_with_code(code, cause.file().or(Some(program)), cause.details());
        Fatal { message, status: Status::Failure, cause: None }
    }

    /// For where it is to fail one input of a batch, and not the command.
    pub fn into_error(self) -> Error {
        self.cause.unwrap_or_else(|| Error::input(self.message))
    }

    pub fn print(self) -> Status {
        print(&self.message);
        self.status
    }
}

impl From<Error> for Fatal {
    fn from(cause: Error) -> Self {
        Fatal { message: error(None, &cause), status: Status::Failure, cause: Some(cause) }
    }
}

/// Says what an error of the library is about, which decides the exit code.
pub trait Context<T> {
    /// It is about a file.
    fn in_file(self, file: &str) -> Result<T>;
    /// It is about what was given to a flag, which is bad usage.
    fn in_flag(self, flag: &str) -> Result<T>;
    /// It is about the command line as a whole, which is bad usage.
    fn in_usage(self) -> Result<T>;
}

impl<T> Context<T> for planish::Result<T> {
    fn in_file(self, file: &str) -> Result<T> {
        self.map_err(|cause| Fatal {
            message: error(Some(file), &cause),
            status: Status::Failure,
            cause: Some(cause.clone().within(cause.kind(), file)),
        })
    }

    fn in_flag(self, flag: &str) -> Result<T> {
        self.in_file(flag).map_err(|fatal| Fatal { status: Status::BadUsage, ..fatal })
    }

    fn in_usage(self) -> Result<T> {
        self.map_err(|cause| Fatal { status: Status::BadUsage, ..cause.into() })
    }
}

/// Writes to standard error, in colour only where that is a terminal. There is nowhere to report
/// a failure to.
pub fn print(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Prints the warnings about a file, or ends the command if they are denied.
pub fn print_warnings(policy: Warnings, file: &str, warnings: &[String]) -> Result<()> {
    policy.check(warnings).in_file(file)?;
    for message in warnings {
        print(&warning(file, message));
    }
    Ok(())
}

pub fn warning(place: &str, message: &str) -> String {
    render(Level::WARNING.primary_title(message).element(Origin::path(printable(place))))
}

/// An error in the manner of rustc. `place` is the file or the flag that it is about.
pub fn error(place: Option<&str>, error: &Error) -> String {
    error_with_code(error.kind().code(), place, error)
}

fn error_with_code(code: &str, place: Option<&str>, error: &Error) -> String {
    let title = Level::ERROR.primary_title(error.message()).id(code);
    let mut group = with_location(Group::with_title(title), place, error.origin(), error.excerpt());
    if let Some(help) = error.help() {
        group = group.element(Level::HELP.message(help));
    }
    render(group)
}

/// Adds the line of source that a message points at, or as much as is known of where that is.
pub fn with_location<'a>(
    mut group: Group<'a>,
    place: Option<&'a str>,
    origin: Option<&'a ir::Origin>,
    excerpt: Option<&'a ir::Excerpt>,
) -> Group<'a> {
    let place = place.map(printable);
    let file = origin.map(|origin| printable(&origin.file));
    if let Some(excerpt) = excerpt {
        let snippet = Snippet::source(&excerpt.text).line_start(excerpt.line).path(file.or(place));
        return group
            .element(snippet.annotation(AnnotationKind::Primary.span(excerpt.span.clone())));
    }
    if let Some(origin) = origin {
        let line = Origin::path(printable(&origin.file)).line(origin.line as usize);
        group = group.element(line.char_column(origin.column.max(1) as usize));
    }
    match place {
        Some(place) if file.as_ref() != Some(&place) => group.element(Origin::path(place)),
        _ => group,
    }
}

fn render(group: Group) -> String {
    Renderer::styled().render(&[group]) + "\n"
}
